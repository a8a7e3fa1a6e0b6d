"""The spike filter, on readings that come at uneven times."""

from itertools import accumulate
from types import SimpleNamespace

from headtx.measure.history import History
from hypothesis import given
from hypothesis import strategies as st

GAPS_MS = st.lists(st.sampled_from([45, 60, 100, 150, 170, 300]), min_size=12, max_size=40)


def published(gaps_ms, value_at):
    """(ms, value) for each reading from the third on."""
    clock = SimpleNamespace(now=0)
    clock.since = lambda stamp: clock.now - stamp
    history, values = History(clock), []
    for clock.now in accumulate(gaps_ms):
        values.append((clock.now, history.add(value_at(clock.now), True, False, False)))
    return values[2:]


@given(GAPS_MS, st.integers(0, 3000))
def test_a_spike_never_shows_however_the_readings_are_spaced(gaps_ms, offset_ms):
    start = sum(gaps_ms[:8]) + offset_ms
    assert {value for _, value in published(gaps_ms, lambda ms: 99 if start <= ms < start + 150 else 1)} == {1}


@given(GAPS_MS)
def test_a_ramp_never_runs_backwards(gaps_ms):
    values = [value for _, value in published(gaps_ms, float)]
    assert values == sorted(values)


def test_slow_readings_after_quick_ones_are_soon_only_one_reading_late():
    assert published([150] * 6 + [300] * 3, float)[-1] == (1800, 1500)

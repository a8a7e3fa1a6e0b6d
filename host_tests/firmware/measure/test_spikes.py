import random

import pytest

from headtx.measure.spikes import SpikeFilter
from host_tests.firmware.fakes import Clock

PERIODS_MS = [25, 30, 45, 50, 80, 90, 200]
CONVERSION_MS = 20


def filtered(period_ms, values):
    clock, outputs = Clock(), []
    spikes = SpikeFilter(clock)
    for value in values:
        clock.now += period_ms
        outputs.append(spikes.add(value))
    return outputs


@pytest.mark.parametrize("period_ms", PERIODS_MS)
@pytest.mark.parametrize("spike", [-500, 500])
def test_spike_of_a_tenth_of_a_second_is_hidden_at_any_phase(period_ms, spike):
    """A reading that lies only partly in the spike is the front end's to refuse."""
    for start in range(2000, 2000 + period_ms):
        times = range(0, 4000, period_ms)
        values = [spike if start <= t <= start + 100 - CONVERSION_MS else 20 for t in times]
        assert set(filtered(period_ms, values)) == {20}


@pytest.mark.parametrize("period_ms", PERIODS_MS)
def test_step_passes_whole_no_later_than_the_first_reading_after_a_spike_would_have_ended(period_ms):
    outputs = filtered(period_ms, [20] * 20 + [80] * 20)
    late = outputs.index(80) - 20
    assert outputs == [20] * (20 + late) + [80] * (20 - late)
    assert 0 < late * period_ms <= 100 + period_ms


@pytest.mark.parametrize("period_ms", PERIODS_MS)
def test_ramp_is_only_delayed(period_ms):
    outputs = filtered(period_ms, range(40))[10:]
    assert outputs in [list(range(10 - late, 40 - late)) for late in (1, 2, 3, 4)]


@pytest.mark.parametrize("seed", range(5))
def test_output_is_one_of_the_last_nine_readings_and_none_from_before_a_clear(seed):
    rng, clock, values = random.Random(seed), Clock(), []
    spikes = SpikeFilter(clock)
    for _ in range(500):
        if rng.random() < 0.05:
            spikes.clear()
            values = []
        clock.now += rng.choice([0, *PERIODS_MS])
        values.append(rng.random())
        assert spikes.add(values[-1]) in values[-9:]

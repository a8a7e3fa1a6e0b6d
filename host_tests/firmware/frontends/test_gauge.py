"""What a process can do is believed. A conversion that a short has spoilt never is."""

import random

import numpy as np
import pytest

from headtx.frontends.gauge import Gauge
from headtx.frontends.interface import Fault
from host_tests.firmware.frontends.wire import OHMS_PER_K, OHMS_PER_MV, Wire

OHMS = 138.5
HUMS = [(0, 50), (1, 50), (1, 60), (10, 50), (20, 50)]  # mV and Hz


def measured(wire, seconds):
    """The believed (seconds, ohms), and the kinds of the faults."""
    gauge, believed, faults = Gauge(wire.circuit, wire.quantity, 50, wire.clock), [], []
    while wire.clock.now < 1000 * seconds:
        try:
            wire.clock.run(gauge.measure())
            believed.append((wire.seconds(gauge.track.stamp), gauge.track.value))
        except Fault as fault:
            faults.append(fault.args[0])
    return believed, faults


def worst_k(believed, truth):
    return max(abs(ohms - truth(t)) for t, ohms in believed) / OHMS_PER_K


@pytest.mark.parametrize("hum", HUMS)
@pytest.mark.parametrize("k_per_s", [0, 1, -30, 200])
def test_level_and_ramp_are_believed_at_one_conversion_each(k_per_s, hum):
    def ramp(t):
        return OHMS + k_per_s * OHMS_PER_K * t

    for seed in range(3):
        believed, faults = measured(Wire(ramp, seed, *hum), 2)
        # A conversion takes 45 ms; on a steep ramp a burst adds up to 33 ms, and a second conversion would add 44 more.
        assert (faults, len(believed) >= (38 if abs(k_per_s) < 10 else 24)) == ([], True)
        assert worst_k(believed, ramp) < 0.05 + 0.04 * hum[0]


@pytest.mark.parametrize("hum", HUMS)
@pytest.mark.parametrize("step_k", [-100, 10, 500])
def test_step_is_followed_soon_and_nothing_between_its_levels_is_believed(step_k, hum):
    after = OHMS + step_k * OHMS_PER_K
    most_ohms = 2 * OHMS_PER_K + 0.003 * hum[0] * OHMS_PER_MV  # and what any conversion keeps of the hum
    for seed in range(15):
        at = random.Random(seed).uniform(0.3, 0.4)
        believed, faults = measured(Wire(lambda t, at=at: np.where(t < at, OHMS, after), seed, *hum), 0.9)
        assert set(faults) <= {"stale"}
        assert max(min(abs(ohms - OHMS), abs(ohms - after)) for _, ohms in believed) < most_ohms, seed
        assert min(t for t, ohms in believed if abs(ohms - after) < 2 * OHMS_PER_K) < at + 0.25, seed


@pytest.mark.parametrize("time_constant", [0.2, 1])
def test_quench_is_followed(time_constant):
    def quench(t):
        return 110 + 200 * np.exp(-np.maximum(t - 0.3, 0) / time_constant)

    believed, faults = measured(Wire(quench), 2)
    assert set(faults) <= {"stale"}
    assert np.diff([t for t, _ in believed] + [2]).max() < 0.4
    assert worst_k(believed, quench) < 2


@pytest.mark.parametrize("hum", HUMS)
@pytest.mark.parametrize("k_per_s", [0, 5])
def test_conversion_with_a_brief_short_in_it_is_never_believed(k_per_s, hum):
    """A tenth of a millisecond makes it 0.9 K low. The short may come in the very first conversion."""

    def truth(t):
        return OHMS + k_per_s * OHMS_PER_K * t

    for seed in range(60):
        rng = random.Random(seed)
        at, length = rng.uniform(0, 0.4), 0.0003 * 130 ** rng.random()
        believed, _ = measured(Wire(lambda t, a=at, b=at + length: truth(t) * ((t < a) | (t > b)), seed, *hum), 0.8)
        assert worst_k(believed, truth) < 2, seed
        assert believed[-1][0] > 0.7, seed


@pytest.mark.parametrize("hum", HUMS)
def test_chatter_gives_the_true_value_or_a_dead_short_or_nothing(hum):
    for seed in range(40):
        rng = random.Random(seed)
        hz, share, at = 5 * 60 ** rng.random(), rng.uniform(0.05, 0.95), rng.uniform(0.2, 0.3)

        def chatter(t, hz=hz, share=share, at=at):
            return OHMS * ((t < at) | ((t - at) * hz % 1 > share))

        believed, _ = measured(Wire(chatter, seed, *hum), 1.2)
        # Below 18 ohms no Pt100 has a temperature.
        assert [ohms for _, ohms in believed if ohms > 18 and abs(ohms - OHMS) > 2 * OHMS_PER_K] == [], seed


@pytest.mark.parametrize(("ohms", "hum_mv", "kind"), [(600, 0, "range"), (400, 40, "hum")])
def test_conversion_beyond_the_input_is_blamed_on_hum_only_if_there_is_some(ohms, hum_mv, kind):
    believed, faults = measured(Wire(lambda t: ohms, hum_mv=hum_mv, most_ohms=530), 0.5)
    assert (believed, set(faults)) == ([], {kind})


@pytest.mark.parametrize(("jump_ohms", "holds"), [(0, True), (0.5, False), (-0.5, False)])
def test_one_quick_sample_shows_whether_the_value_still_holds(jump_ohms, holds):
    wire = Wire(lambda t: OHMS + jump_ohms * (t > 0.5))
    gauge = Gauge(wire.circuit, wire.quantity, 50, wire.clock)
    wire.clock.run(gauge.measure())
    wire.clock.now = 600
    assert wire.clock.run(gauge.holds()) == holds


def test_ramp_that_has_stopped_holds_at_its_last_value():
    wire = Wire(lambda t: OHMS + 10 * np.minimum(t, 0.5))
    gauge = Gauge(wire.circuit, wire.quantity, 50, wire.clock)
    while wire.clock.now < 470:
        wire.clock.run(gauge.measure())
    last = gauge.track.value
    wire._ohms, wire.clock.now = lambda t: last, 700
    assert gauge.moving
    assert wire.clock.run(gauge.holds())
    assert gauge.at(wire.clock.micros()) == last


@pytest.mark.parametrize("let_go_ms", [0.05, 0.1, 0.3, 1])
def test_short_is_steady_even_if_it_lets_go_for_a_moment(let_go_ms):
    """A thermocouple's loop is measured only if its signal is steady."""
    for at in np.arange(0.05, 0.1, 0.002):
        wire = Wire(lambda t, at=at: 40.0 * ((t > at) & (t < at + let_go_ms / 1000)))
        gauge = Gauge(wire.circuit, wire.quantity, 50, wire.clock)
        wire.clock.run(gauge.measure())
        assert gauge.steady, at

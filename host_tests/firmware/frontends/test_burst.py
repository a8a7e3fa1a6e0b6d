import numpy as np
import pytest

from headtx.frontends.burst import Burst
from headtx.frontends.interface import Fault
from host_tests.firmware.frontends.wire import OHMS_PER_MV, Wire

MARGIN_OHMS = 0.05
SEEDS = range(10)


def burst_on(wire):
    return Burst(wire.circuit, wire.quantity, 50, wire.clock)


def line(wire, burst):
    return wire.clock.run(burst.line(wire.clock.run(wire.circuit.point(wire.quantity.quick)), MARGIN_OHMS))


@pytest.mark.parametrize("ohms_per_s", [0, 100])
def test_clean_signal_gives_its_line_in_a_few_milliseconds(ohms_per_s):
    wire = Wire(lambda t: 100 + ohms_per_s * t)
    burst = burst_on(wire)
    found = line(wire, burst)
    assert found.value == pytest.approx(100 + ohms_per_s * wire.seconds(found.stamp), abs=0.02)
    assert (burst.hum, wire.clock.now < 14) == (0, True)


@pytest.mark.parametrize("hz", [50, 60])
@pytest.mark.parametrize("millivolts", [1, 50])
def test_hum_is_measured_and_taken_out_of_a_ramp(hz, millivolts):
    for seed in SEEDS:
        wire = Wire(lambda t: 100 + 100 * t, seed, millivolts, hz)
        burst = burst_on(wire)
        burst.hum_is_known = False
        found = line(wire, burst)
        assert found.value == pytest.approx(100 + 100 * wire.seconds(found.stamp), abs=0.02 * millivolts)
        assert (burst.hz, burst.hum) == (hz, pytest.approx(millivolts * OHMS_PER_MV, rel=0.02))


@pytest.mark.parametrize("hz", [50, 60, 100, 170])
def test_chatter_is_neither_a_line_nor_hum(hz):
    for phase in np.arange(0, 1, 0.05):
        wire = Wire(lambda t, phase=phase: 100.0 * ((t * hz + phase) % 1 < 0.5))
        burst = burst_on(wire)
        burst.hum_is_known = False
        assert (line(wire, burst), burst.hum) == (None, 0)


def test_signal_that_cannot_be_measured_has_no_line():
    wire = Wire(lambda t: 100, most_ohms=50)
    assert line(wire, burst_on(wire)) is None


def test_more_hum_than_the_input_takes_names_the_setting():
    wire = Wire(lambda t: 100, hum_mv=120, hum_hz=60)
    wire.quantity.noise.most_hum_mv = 90
    with pytest.raises(Fault, match=r"^\('hum', .*mains_hz"):
        line(wire, burst_on(wire))

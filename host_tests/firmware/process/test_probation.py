import pytest

from headtx.process.probation import Probation
from host_tests.firmware.fakes import Clock
from host_tests.firmware.process.values import value


class Pair:
    """In the tests' terms: the sensor that fails, and the other."""

    def __init__(self, index, within=2):
        self.index, self.clock, self.glitches = index, Clock(), 0
        self.probation = Probation(self.clock)
        self.probation.within = within

    def is_out(self, seconds, own, other, unhurried=True, resting=False):
        order = -1 if self.index else 1
        for _ in range(round(seconds * 10)):
            self.clock.now += 100
            values, glitches = (value(own), value(other))[::order], (self.glitches, 0)[::order]
            self.probation.update(values, glitches, self.index if resting else None, unhurried)
        return self.probation.out == self.index

    def fail(self, own=150, other=150):
        assert not self.is_out(1, own, other)
        assert self.is_out(5, "open", other)
        return self


@pytest.fixture(params=[0, 1])
def index(request):
    return request.param


def test_cold_inset_waits_until_it_has_warmed(index):
    pair = Pair(index).fail()
    assert [pair.is_out(60, celsius, 150) for celsius in (22, 147.9, 152.1, 148.1)] == [True, True, True, False]


@pytest.mark.parametrize(("mended", "out"), [(300, False), (310, False), (305, True), (290, True), (313, True)])
def test_it_may_agree_outright_or_differ_as_it_did_before(index, mended, out):
    assert Pair(index).fail(160, 150).is_out(60, mended, 300) == out


def test_value_that_was_only_held_is_not_how_they_differed_before(index):
    pair = Pair(index)
    pair.is_out(1, 150, 150)
    pair.is_out(0.5, value(150)._replace(quality="holding"), 170)
    pair.is_out(5, "open", 170)
    assert pair.is_out(60, 150, 170)


@pytest.mark.parametrize("upset", ["nothing", "glitch", "fault"])
def test_it_proves_itself_for_six_seconds_while_the_other_serves(index, upset):
    pair = Pair(index).fail()
    if upset != "nothing":
        pair.is_out(5, 150, 150)
        pair.glitches += upset == "glitch"
        pair.is_out(0.1, "open" if upset == "fault" else 150, 150)
    assert [pair.is_out(5.8, 150, 150), pair.is_out(0.4, 150, 150)] == [True, False]


def test_without_a_pv_it_returns_as_soon_as_it_agrees(index):
    pair = Pair(index).fail()
    assert [pair.is_out(0.1, celsius, 150, unhurried=False) for celsius in (22, 150)] == [True, False]


def test_with_the_check_off_it_need_not_agree(index):
    assert not Pair(index, within=0).fail().is_out(7, 22, 150)


@pytest.mark.parametrize(("mended", "out"), [(22, True), (150, False)])
def test_when_the_other_fails_it_takes_over_only_if_it_agreed(index, mended, out):
    pair = Pair(index).fail()
    assert pair.is_out(1, mended, 150)
    assert pair.is_out(0.1, mended, "open") == out
    assert pair.is_out(600, mended, "open") == out


def test_sensors_that_fail_together_owe_each_other_nothing(index):
    pair = Pair(index)
    pair.is_out(1, 150, 150)
    assert pair.is_out(0.3, "adc", 150)
    pair.is_out(5, "adc", "adc")
    assert pair.probation.absence is None


def test_sensor_that_rests_beyond_its_range_has_not_failed(index):
    assert not Pair(index).is_out(5, "range", 900, resting=True)


def test_waiting_survives_a_power_cut_and_ends_when_it_is_accepted(index):
    before, after = Pair(index).fail(160, 150), Pair(index)
    before.is_out(1, 22, 150)
    assert before.probation.absence == (f"sensor{index + 1}", [10, -10][index], True)
    after.probation.restore(before.probation.absence)
    stages = [("starting", "starting"), (22, "starting"), (22, "open"), (22, 150)]
    assert all(after.is_out(10, *stage) for stage in stages)
    after.probation.release()
    assert not after.is_out(10, 22, 150)

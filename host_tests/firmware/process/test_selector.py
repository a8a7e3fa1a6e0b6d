import random

import pytest

from headtx.process.selector import SIMULATED, Selector
from headtx.settings.values import Settings
from host_tests.firmware.fakes import Clock
from host_tests.firmware.process.values import value

BOTH = ["backup", "average", "difference", "minimum", "maximum", "range_switch"]


class Chosen(Selector):
    def __init__(self, source, one_failed="continue"):
        self.clock = Clock()
        super().__init__(self.clock)
        self.change(source, one_failed)

    def change(self, source, one_failed="continue"):
        changes = {"sensor2.type": "Pt100", "output.source": source, "output.one_failed": one_failed}
        self.configure(Settings().changed(changes))

    def pv(self, one, two, seconds=0.1):
        for _ in range(round(10 * seconds)):
            self.clock.now += 100
            values = value(one), value(two)
            pv = self.select(values, values, (0, 0))
        return pv


@pytest.mark.parametrize(
    ("source", "both", "used", "without_1", "without_2"),
    [
        ("sensor1", 60, (0,), None, 60),
        ("sensor2", 40, (1,), 40, None),
        ("backup", 60, (0,), 40, 60),
        ("average", 50, (0, 1), 40, 60),
        ("difference", 20, (0, 1), None, None),
        ("minimum", 40, (0, 1), 40, 60),
        ("maximum", 60, (0, 1), 40, 60),
        ("range_switch", 60, (0,), 40, 60),
    ],
)
def test_each_source_with_both_sensors_and_with_one(source, both, used, without_1, without_2):
    for values, expected in ((("open", 40), without_1), ((60, "open"), without_2)):
        selector = Chosen(source)
        assert (selector.pv(60, 40).value, selector.used, selector.backup_active) == (both, used, False)
        assert selector.pv(*values)[:2] == (expected, "failed" if expected is None else "good")
        assert selector.backup_active == (expected is not None and selector.used != used)
        assert (selector.pv("open", "open")[:2], selector.used) == ((None, "failed"), ())


@pytest.mark.parametrize("source", BOTH)
@pytest.mark.parametrize("values", [("open", 40), (60, "open")])
def test_either_failure_is_an_alarm_if_that_is_asked_for(source, values):
    selector = Chosen(source, "alarm")
    selector.pv(60, 40)
    assert selector.pv(*values)[:2] == (None, "failed")


@pytest.mark.parametrize("source", ["backup", "average", "difference", "minimum", "maximum"])
def test_pv_does_not_begin_with_whichever_sensor_is_quicker(source):
    assert Chosen(source).pv("starting", 40, 2)[:2] == (None, "starting")
    assert source == "backup" or Chosen(source).pv(60, "starting", 2)[:2] == (None, "starting")


def test_pv_begins_with_one_sensor_once_the_other_has_failed():
    assert Chosen("average").pv("open", 40).value == 40


def test_sensor_that_is_tried_again_is_still_a_failure():
    assert Chosen("sensor1").pv(value("starting")._replace(reason="open"), 40).quality == "failed"


@pytest.mark.parametrize(("source", "expected"), [("average", ("holding", "settling")), ("backup", ("good", ""))])
def test_pv_is_as_good_as_the_values_that_it_uses(source, expected):
    assert Chosen(source).pv(60, value(40)._replace(quality="holding", reason="settling"))[1:3] == expected


@pytest.mark.parametrize("source", BOTH)
def test_replaced_inset_stays_out_of_the_pv_and_cannot_stand_in(source):
    selector, alone = Chosen(source), None if source == "difference" else 80
    selector.pv(80, 80)
    assert [selector.pv("open", 80, 5).value, selector.pv(22, 80, 60).value] == [alone, alone]
    assert selector.pv(22, "open", 60)[:2] == (None, "failed")
    selector.pv(79, 80, 7)
    assert 0 in selector.used


def test_range_switch_follows_sensor_1_with_hysteresis():
    selector = Chosen("range_switch")
    pvs = [selector.pv(celsius, celsius - 10).value for celsius in (99, 101, 101, 99, 97, 99)]
    assert pvs == [99, 91, 91, 89, 97, 99]


@pytest.mark.parametrize("one_failed", ["continue", "alarm"])
def test_range_switch_lets_the_idle_sensor_leave_its_range_and_return_at_once(one_failed):
    selector = Chosen("range_switch", one_failed)
    selector.pv(140, 145)
    assert (selector.pv("range", 900, 5).value, selector.resting, selector.backup_active) == (900, 0, False)
    assert selector.pv(50, 55).value == 50


@pytest.mark.parametrize(
    ("source", "then", "renewed"),
    [
        ("backup", (61, 41), False),
        ("backup", (60, value(40, 2)), False),
        ("backup", (60, value(40, SIMULATED)), False),
        ("backup", ("open", 40), False),
        ("backup", (value(60, 2), 40), True),
        ("backup", (value(60, SIMULATED), 40), True),
        ("sensor1", (60, value(40, 2)), False),
        ("average", (60, value(40, 2)), True),
    ],
)
def test_epoch_follows_only_the_values_in_use(source, then, renewed):
    selector = Chosen(source)
    before = selector.pv(60, 40).epoch
    assert (selector.pv(*then).epoch != before) == renewed


@pytest.mark.parametrize(
    ("old", "new", "renewed"),
    [("sensor1", "backup", False), ("sensor1", "sensor2", True), ("average", "difference", True)],
)
def test_another_source_is_a_new_epoch_unless_it_uses_the_same_one_sensor(old, new, renewed):
    selector = Chosen(old)
    before = selector.pv(60, 40).epoch
    selector.change(new)
    assert (selector.pv(60, 40).epoch != before) == renewed


@pytest.mark.parametrize("one_failed", ["continue", "alarm"])
@pytest.mark.parametrize("source", BOTH)
def test_whatever_happens_the_pv_is_made_of_present_values_of_sensors_that_count(source, one_failed):
    rng, selector = random.Random(source), Chosen(source, one_failed)
    for _ in range(500):
        values = [rng.choice(["open", "range", "starting", 22, 90, 91, 150, 150]) for _ in range(2)]
        pv = selector.pv(*values, rng.choice([0.1, 0.1, 2, 7]))
        numbers = [values[index] for index in selector.used]
        assert selector.probation.out not in selector.used
        assert (pv.value is None) == (not numbers) == (pv.quality in ("starting", "failed"))
        if numbers and source == "difference":
            assert pv.value == values[0] - values[1]
        elif numbers:
            assert min(numbers) <= pv.value <= max(numbers)

"""A mended sensor must agree with the other before it counts: a new inset is cold, and looks healthy."""

import pytest

from host_tests.kit import STARTED, bench, diagnostics, is_alarm, ma_for, reading, worst_error
from host_tests.scenarios.sweeps import first

pytestmark = [pytest.mark.each_board, pytest.mark.needs("input2")]

HOT, COLD, UPPER = 180, 15, 250
BOTH = {"sensor1.celsius": HOT, "sensor2.celsius": HOT}
PAIR = {"sensor2.type": "Pt100", "output.source": "backup", "output.upper": UPPER}


def replaced(n, celsius=COLD):
    return [
        (3, {f"sensor{n}.open": "element"}),
        (5, {f"sensor{n}.celsius": celsius}),
        (5.5, {f"sensor{n}.open": []}),
    ]


def error(result, start, end, value=HOT, alarms=False):
    return worst_error(result, start, end, value, 0, UPPER, alarms)


@pytest.mark.parametrize(
    ("source", "n", "kind", "celsius"),
    first(
        3,
        [
            ("backup", 1, "Pt100", COLD),
            ("backup", 2, "K", COLD),
            ("average", 1, "J", COLD),
            ("average", 2, "Pt1000", HOT - 3),
            ("minimum", 2, "Pt100", COLD),
            ("maximum", 1, "Pt100", HOT + 40),
            ("range_switch", 1, "Pt100", COLD),
            ("range_switch", 2, "N", COLD),
        ],
    ),
)
def test_new_inset_waits_until_it_has_reached_the_process(source, n, kind, celsius):
    settings = PAIR | {"output.source": source, "sensor1.type": kind, "sensor2.type": kind}
    result = bench(18, settings, BOTH, [*replaced(n, celsius), (14, {f"sensor{n}.celsius": HOT})])
    assert error(result, STARTED, 18) < 0.1
    waiting = reading(result, 13.5)
    assert (waiting["status"], waiting["in_use"]) == ("M", [f"sensor{3 - n}"])
    assert f"sensor{n}.waiting" in waiting["diagnostics"]
    assert waiting["drift"] == pytest.approx((celsius - HOT) * (1 if n == 1 else -1), abs=0.1)
    assert not {f"sensor{n}.waiting", "backup_active"} & diagnostics(result, 17, 18)


@pytest.mark.parametrize("settings", [{"output.source": "difference"}, {"output.one_failed": "alarm"}], ids=str)
def test_output_that_needs_both_alarms_until_they_differ_as_they_did(settings):
    settings = PAIR | {"output.source": "average"} | settings
    events = [*replaced(1), (9, {"sensor1.celsius": HOT - 1})]
    result = bench(12, settings, BOTH | {"sensor2.celsius": HOT - 30}, events)
    assert all(is_alarm(ma) for ma in result.currents(4, 9))
    assert reading(result, 8.5)["in_use"] == []
    assert "sensor1.waiting" in diagnostics(result, 8.5, 8.5)
    assert error(result, 11, 12, 29 if settings["output.source"] == "difference" else HOT - 15.5) < 0.1
    assert reading(result, 12)["in_use"] == ["sensor1", "sensor2"]


@pytest.mark.parametrize(
    ("unit", "within", "apart", "returns"),
    first(2, [("C", 10, 9, True), ("C", 10, 11, False), ("F", 18, 9, True), ("F", 18, 11, False), ("C", 0, 100, True)]),
)
def test_return_within_is_a_difference_in_the_users_unit_and_0_is_off(unit, within, apart, returns):
    settings = PAIR | {"unit": unit, "output.upper": 500, "output.return_within": within}
    result = bench(14, settings, BOTH, replaced(1, HOT - apart))
    assert reading(result, 14)["in_use"] == ["sensor1" if returns else "sensor2"]


def test_accept_lets_only_a_waiting_sensor_return_and_is_logged():
    lines = [(4.5, "accept 1"), (8, "accept 2"), (9, "accept 1"), (12, "log")]
    events = sorted([*replaced(1, HOT - 20), *((t, {"console": line}) for t, line in lines)], key=lambda e: e[0])
    result = bench(16, PAIR, BOTH, [*events, (13, {"power": "cycle"})])
    still_open, in_use, accepted, log = result.replies
    assert "sensor1 is not waiting" in still_open["error"]
    assert "sensor2 is not waiting" in in_use["error"]
    assert accepted["ok"]
    assert ("accept", "sensor1") in [(event["subject"], event["detail"]) for event in log["events"]]
    assert error(result, STARTED, 9) < 0.1
    assert [result.current(10), result.current(16)] == pytest.approx([ma_for(HOT - 20, 0, UPPER)] * 2, abs=0.005)


@pytest.mark.parametrize("source", first(1, ["backup", "average"]))
@pytest.mark.parametrize("cut", [5.2, 5.7, 9], ids=["while open", "just mended", "while waiting"])
def test_waiting_outlasts_a_power_cut(source, cut):
    events = sorted([*replaced(1), (cut, {"power": "cycle"})], key=lambda event: event[0])
    result = bench(cut + 9, PAIR | {"output.source": source}, BOTH, events)
    assert error(result, 0, cut + 9, alarms=True) < 0.1
    assert error(result, cut + STARTED, cut + 9) < 0.1
    assert "sensor1.waiting" in diagnostics(result, cut + 8, cut + 9)


@pytest.mark.parametrize("n", [1, 2])
def test_alarm_if_the_other_fails_while_it_disagrees(n):
    other = f"sensor{3 - n}.open"
    events = [*replaced(n), (8, {other: "element"}), (11, {"power": "cycle"}), (15, {other: []})]
    result = bench(18, PAIR, BOTH, events)
    assert error(result, 0, 18, alarms=True) < 0.1
    assert all(is_alarm(ma) for ma in result.currents(9, 15))
    assert error(result, 17, 18) < 0.1


@pytest.mark.parametrize(
    "meanwhile",
    first(
        2,
        [
            {"console": f"simulate sensor1={HOT} 7"},
            {"console": "detect"},
            {"console": "restart"},
            {"console": "set filter=precise output.source=average"},
            {"console": "set sensor1.type=cvd"},
            {"console": "calibrate load sensor1=[[15,15.5]]"},
            {"console": f"simulate sensor2={COLD} 7"},
            {"console": f"simulate pv={COLD} 7"},
            {"adc": "scramble"},
        ],
    ),
    ids=lambda keys: next(iter(keys.values())),
)
def test_nothing_but_agreement_ends_the_wait(meanwhile):
    result = bench(18, PAIR, BOTH, [*replaced(1), (8, meanwhile)])
    assert error(result, 15.5, 18) < 0.1
    assert "sensor1.waiting" in diagnostics(result, 18, 18)


def test_sensor_that_was_simulated_while_it_was_replaced_waits_too():
    result = bench(12, PAIR, BOTH, [(2.5, {"console": f"simulate sensor1={HOT + 5} 6"}), *replaced(1)])
    assert error(result, 3, 8.4, HOT + 5) < 0.1
    assert error(result, 9, 12) < 0.1

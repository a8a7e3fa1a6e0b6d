"""Movement and hum are no sensor faults, and what cannot be measured says why."""

import pytest

from host_tests.kit import STARTED, bench, diagnostics, is_alarm, moments, reading, value_of, worst_error
from host_tests.scenarios.sweeps import first

pytestmark = pytest.mark.each_board


def swings(middle, swing, half_period, end, sensors=("sensor1",)):
    times = [3 + n * half_period for n in range(int((end - 3) / half_period))]
    return [
        (t, {f"{sensor}.celsius": middle + swing * (-1) ** n for sensor in sensors} | {"over": half_period})
        for n, t in enumerate(times)
    ]


def assert_follows(result, start, upper, margin):
    """Each current is a temperature that was true within the last 0.8 s."""
    for step in range(round((result.scenario.duration - start) * 20)):
        t = start + step / 20
        true = [result.world_at(t - back / 50).sensors[0].value.at(t - back / 50) for back in range(41)]
        assert min(true) - margin <= value_of(result.current(t), 0, upper) <= max(true) + margin, t


@pytest.mark.parametrize(
    ("kind", "middle", "swing", "half_period"),
    first(
        2,
        [
            ("NTC10k", 60, 10, 0.5),
            ("NTC2252", 20, 15, 0.7),
            ("NTC5k", 100, 8, 0.23),
            ("Pt100", 80, 20, 0.4),
            ("K", 80, 40, 0.6),
        ],
    ),
)
def test_moving_sensor_with_hum_is_followed(kind, middle, swing, half_period):
    world = {"sensor1.celsius": middle, "sensor1.hum_mv": 1}
    result = bench(
        9, {"sensor1.type": kind, "output.upper": 140}, world, swings(middle, swing, half_period, 9), ideal=False
    )
    assert diagnostics(result, STARTED, 9) == set()
    assert_follows(result, STARTED, 140, 1.5)


@pytest.mark.needs("input2")
@pytest.mark.parametrize(("kind", "half_period"), [("NTC10k", 0.5), ("NTC2252", 0.33)])
def test_two_moving_thermistors_with_hum_give_no_alarm(kind, half_period):
    sensors = ("sensor1", "sensor2")
    settings = {f"{sensor}.type": kind for sensor in sensors} | {"output.upper": 120}
    world = {f"{sensor}.{key}": value for sensor in sensors for key, value in (("celsius", 60), ("hum_mv", 1))}
    result = bench(9, settings, world, swings(60, 10, half_period, 9, sensors), ideal=False)
    assert diagnostics(result, STARTED, 9) == set()
    assert worst_error(result, STARTED, 9, 60, 0, 120) < 11


@pytest.mark.parametrize("hz", [50, 60])
@pytest.mark.parametrize(("kind", "hum_mv"), first(1, [("Pt100", 50), ("Pt1000", 40), ("K", 20)]))
def test_heavy_hum_is_not_an_open_sensor(kind, hum_mv, hz):
    settings = {"sensor1.type": kind, "output.upper": 200, "mains_hz": hz}
    result = bench(9, settings, {"sensor1.celsius": 100, "sensor1.hum_mv": hum_mv, "mains_hz": hz}, ideal=False)
    assert diagnostics(result, STARTED, 9) <= {"sensor1.hum"}
    assert worst_error(result, STARTED, 9, 100, 0, 200) < 2


@pytest.mark.parametrize("filter", ["normal", "fast"])
@pytest.mark.parametrize(("kind", "hum_mv", "hz"), first(1, [("Pt100", 30, 60), ("Pt100", 12, 50), ("K", 5, 60)]))
def test_hum_at_the_other_frequency_is_rejected_or_names_the_setting(kind, hum_mv, hz, filter):
    settings = {"sensor1.type": kind, "output.upper": 200, "mains_hz": 110 - hz, "filter": filter}
    result = bench(8, settings, {"sensor1.celsius": 100, "sensor1.hum_mv": hum_mv, "mains_hz": hz}, ideal=False)
    assert "sensor1.open" not in diagnostics(result, STARTED, 8)
    if worst_error(result, 5, 8, 100, 0, 200) > 2:
        assert all("mains_hz" in reading(result, t)["details"].get("sensor1.hum", "") for t in (5, 6, 7, 8))


def test_overwhelming_hum_is_named():
    result = bench(8, {"output.upper": 200}, {"sensor1.celsius": 100}, [(3, {"sensor1.hum_mv": 200})], ideal=False)
    assert "sensor1.hum" in reading(result, 8)["diagnostics"]


@pytest.mark.parametrize(("kind", "celsius"), first(1, [("Pt100", 200), ("Pt100", 600), ("Pt1000", 400)]))
def test_quenched_3_wire_rtd_is_followed_within_0_8_s(kind, celsius):
    events = []
    for t in moments(3, 4):
        events += [
            (t + 0.3 * n, {"sensor1.celsius": 25 + (celsius - 25) * 0.4 ** (n + 1), "over": 0.3}) for n in range(5)
        ]
        events.append((t + 2, {"sensor1.celsius": celsius, "over": 1}))
    result = bench(14.5, {"sensor1.type": kind, "output.upper": 700}, {"sensor1.celsius": celsius}, events, ideal=False)
    assert_follows(result, STARTED, 700, 2)


def test_value_that_expires_is_logged_as_stale():
    chatter = [(3 + n * 0.007, {"sensor1.celsius": (30, 90, 55)[n % 3]}) for n in range(430)]
    result = bench(9, {}, {"sensor1.celsius": 50}, [*chatter, (8.5, {"console": "log"})])
    assert is_alarm(result.current(5.5))
    assert reading(result, 5.5)["diagnostics"] == ["sensor1.stale"]
    assert "starting" not in diagnostics(result, STARTED, 9)
    assert "sensor1.stale" in [event["subject"] for event in result.replies[0]["events"]]

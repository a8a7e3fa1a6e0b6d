"""What `headtx sim` shows without a scenario. Both demonstrations span 0 to 200 °C, with realistic parts."""

import pytest

from headtx_tools.bench.scenario import demonstration
from headtx_tools.bench.session import run
from host_tests.kit import STARTED, diagnostics, first_time, is_alarm, reading, worst_error

AS_BUILT_K = 0.5
ON_THE_IMAGE = pytest.param("rp2040", marks=[pytest.mark.long, pytest.mark.rp2040])


def shows(result, start, end, celsius):
    return worst_error(result, start, end, celsius, upper=200) < AS_BUILT_K


def alarms(result, start, end):
    return all(ma == pytest.approx(22, abs=0.05) for ma in result.currents(start, end))


def test_two_sensors_warn_of_drift_swap_alarm_when_both_fail_and_recover():
    result = run(demonstration("pico"))
    assert (result.violations, result.restarts) == ([], [])
    assert shows(result, STARTED, 3, 50)

    # Sensor 2 is 2 K low at 9.8 s, and the warning waits for 2 s more.
    assert diagnostics(result, STARTED, 11.5) == set()
    assert (reading(result, 13)["status"], diagnostics(result, 13, 14.5)) == ("M", {"drift"})
    assert shows(result, 9, 15, 150)

    # Lead 2 of sensor 1 breaks at 15 s. The loop carries one sensor or the other, and no alarm.
    assert worst_error(result, 15, 16, 147.5, upper=200) < 2.5 + AS_BUILT_K
    assert shows(result, 16, 20, 145)
    assert (reading(result, 16)["status"], diagnostics(result, 16, 19.5)) == ("M", {"sensor1.open", "backup_active"})

    assert worst_error(result, 20, 21, 145, upper=200, alarms=True) < AS_BUILT_K
    assert alarms(result, 21, 24)
    assert (reading(result, 21)["status"], diagnostics(result, 21, 23.5)) == ("F", {"sensor1.open", "sensor2.open"})

    assert worst_error(result, 24, 26, 150, upper=200, alarms=True) < AS_BUILT_K
    assert shows(result, 26, 30, 150)
    assert reading(result, 30)["status"] == "OK"


@pytest.mark.parametrize("runtime", ["cpython", "micropython", ON_THE_IMAGE])
def test_one_sensor_follows_a_ramp_loses_a_lead_and_recovers(runtime):
    result = run(demonstration("pico-mini"), runtime, "pico-mini")
    assert (result.violations, result.restarts) == ([], [])
    assert shows(result, STARTED, 4, 50)
    assert 6.5 <= first_time(result, 4, lambda ma: ma > 12.05) < 7
    assert first_time(result, STARTED, is_alarm) > 12
    assert worst_error(result, 10, 20, 150, upper=200, alarms=True) < AS_BUILT_K
    assert alarms(result, 13, 16)
    assert reading(result, 14)["details"] == {"sensor1.open": "lead 2"}
    assert shows(result, 18, 20, 150)

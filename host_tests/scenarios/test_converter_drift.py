"""A converter with an offset or a wrong gain gives the right current or the alarm, within 10 s."""

import pytest

from host_tests.kit import bench, diagnostics, is_alarm, worst_error
from host_tests.scenarios.sweeps import first

pytestmark = pytest.mark.each_board

SENSORS = [("K", 3, 100), ("Pt100", 3, 300), ("S", 3, 900), ("Pt1000", 4, 80), ("NTC10k", 2, 30)]


@pytest.mark.parametrize("since", first(1, [3.3, 0]), ids=["later", "from the start"])
@pytest.mark.parametrize("fault", ["offset", "gain"])
@pytest.mark.parametrize(("kind", "wires", "celsius"), first(1, SENSORS))
def test_right_or_alarm_and_right_again_when_it_is_mended(kind, wires, celsius, fault, since):
    settings = {"sensor1.type": kind, "sensor1.wires": wires, "output.upper": 1000}
    events = [(since, {"adc": fault}), (since + 14, {"adc": "ok"})]
    result = bench(since + 24, settings, {"sensor1.celsius": celsius}, events)
    assert worst_error(result, since + 10, since + 14, celsius, 0, 1000, alarms=True) < 0.3
    if is_alarm(result.current(since + 13)):
        assert "adc" in diagnostics(result, since + 12.5, since + 13.5)
    assert worst_error(result, since + 24, since + 24, celsius, 0, 1000) < 0.3

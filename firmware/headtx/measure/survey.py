"""Finds out what is wired to an input, whatever the settings say. It gives the measurements; a PC names the sensor."""

from headtx.measure.scheduler import QUIET
from headtx.sensors.curve import RESISTANCE, VOLTAGE, Curve

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx.measure.plan import FrontEnd, Plan, Task

_MOST_OHMS, _MOST_THERMISTOR_OHMS, _MOST_MV = 4000, 1e6, 1000


def survey(front_end: "FrontEnd", mains_hz: int, found: "dict[str, Any]") -> "Task[None]":
    yield QUIET  # the loop goes to the alarm current first
    for index in range(front_end.INPUTS):
        found[f"sensor{index + 1}"] = yield from _input(front_end, index, mains_hz)
    found["junction"] = yield from front_end.junction()


def _input(front_end: "FrontEnd", index: int, mains_hz: int) -> "Task[list[tuple[str, Any]]]":
    """`conducts` has leads 1, 2 and 3, each through lead 4. The ohms are as 2, 3 and 4 wires would read them."""

    def plan(signal: str, low: float, high: float, wires: int) -> "Plan":
        return front_end.plan(index, signal, Curve(low, high), wires, "normal", mains_hz)

    conducts = []
    for probe in plan(RESISTANCE, 0, _MOST_THERMISTOR_OHMS, 4).probes:
        conducts.append((yield from front_end.conducts(probe)))
    found: list[tuple[str, Any]] = [("conducts", conducts)]
    millivolts = None
    if conducts[0]:
        millivolts = yield from _signal(front_end, plan(VOLTAGE, -_MOST_MV, _MOST_MV, 2))
    found.append(("millivolts", millivolts))
    for wires, wired in ((2, conducts[0]), (3, conducts[0] and conducts[2]), (4, all(conducts))):
        ohms = None
        for most in (_MOST_OHMS, _MOST_THERMISTOR_OHMS):
            if wired and ohms is None:
                ohms = yield from _signal(front_end, plan(RESISTANCE, 0, most, wires))
        found.append((f"ohms{wires}", ohms))
    return found


def _signal(front_end: "FrontEnd", plan: "Plan") -> "Task[float | None]":
    signal = yield from front_end.read(plan.main)
    for step in plan.corrections:
        correction = yield from front_end.read(step)
        if signal is None or correction is None:
            return None
        signal -= correction
    return signal if signal is not None and plan.lowest <= signal <= plan.highest else None

"""Finds out what is wired to an input, whatever the settings say. It gives the measurements; a PC names the sensor."""

from headtx.frontends.interface import Request
from headtx.sensors.curve import RESISTANCE, VOLTAGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx.frontends.interface import Task
    from headtx.frontends.plan import Multiplexer, Plan

_MOST_OHMS, _MOST_THERMISTOR_OHMS, _MOST_MV = 4000, 1e6, 1000


def survey(multiplexer: "Multiplexer", index: int, mains_hz: int) -> "Task[list[tuple[str, Any]]]":
    """`conducts` has leads 1, 2 and 3, each through lead 4. The ohms are as 2, 3 and 4 wires would read them."""

    def plan(signal: str, low: float, high: float, wires: int) -> "Plan":
        return multiplexer.plan(index, Request(signal, low, high, wires, "normal", mains_hz))

    conducts = []
    for probe in plan(RESISTANCE, 0, _MOST_THERMISTOR_OHMS, 4).probes:
        conducts.append((yield from multiplexer.conducts(probe)))
    found: list[tuple[str, Any]] = [("conducts", conducts)]
    millivolts = None
    if conducts[0]:
        millivolts = yield from _signal(multiplexer, plan(VOLTAGE, -_MOST_MV, _MOST_MV, 2))
    found.append(("millivolts", millivolts))
    for wires, wired in ((2, conducts[0]), (3, conducts[0] and conducts[2]), (4, all(conducts))):
        ohms = None
        for most in (_MOST_OHMS, _MOST_THERMISTOR_OHMS):
            if wired and ohms is None:
                ohms = yield from _signal(multiplexer, plan(RESISTANCE, 0, most, wires))
        found.append((f"ohms{wires}", ohms))
    return found


def _signal(multiplexer: "Multiplexer", plan: "Plan") -> "Task[float | None]":
    signal = yield from multiplexer.read(plan.main.slow)
    for quantity in (plan.third_lead, plan.emf):
        correction = (yield from multiplexer.read(quantity.slow)) if quantity else 0.0
        if signal is None or correction is None:
            return None
        signal -= correction
    return signal if signal is not None and plan.reach[0] <= signal <= plan.reach[1] else None

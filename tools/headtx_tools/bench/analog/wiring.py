"""What is wired to one input's four terminals."""

from collections.abc import Sequence
from functools import partial

from headtx_tools.bench.analog import elements
from headtx_tools.bench.analog.netlist import Branch, Era, Quantity
from headtx_tools.bench.world import Ramp, Sensor

CABLE_FARADS = 30e-9  # some 300 m of cable, between terminals 1 and 4
SHORT_OHMS = 0.05

_TERMINALS = {2: (1, 4), 3: (1, 3, 4), 4: (1, 2, 3, 4)}


def sensor_branches(
    sensor: Sensor, terminals: Sequence[int], ends: tuple[int, int], terminals_c: Ramp, era: Era
) -> list[Branch]:
    """Leads 1 and 2 go to the first of the element's `ends`, and leads 3 and 4 to the second."""
    if sensor.source == "none":
        return []
    voltage = sensor.source == "millivolts" or (sensor.source == "celsius" and elements.is_thermocouple(sensor.kind))
    branches = []
    for number in _TERMINALS[2 if voltage else sensor.wires]:
        if number not in sensor.open:
            # A voltage source is shorted close to the terminals, which leaves no length of lead.
            ohms = 0.0 if voltage and sensor.short else era.follow(float, sensor.leads[number - 1])
            branches.append(Branch(terminals[number - 1], ends[number > 2], ohms))
    if sensor.short:
        branches.append(Branch(*ends, SHORT_OHMS))
    elif "element" not in sensor.open:
        hum_volts = era.follow(lambda millivolts: millivolts * 1e-3, sensor.hum_mv)
        if voltage:
            branches.append(Branch(*ends, 0.0, _source_volts(sensor, terminals_c, era), hum_volts))
        else:
            ohms = era.follow(
                partial(elements.signal, sensor.kind) if sensor.source == "celsius" else float, sensor.value
            )
            branches.append(Branch(*ends, ohms, era.follow(lambda uv: uv * 1e-6, sensor.emf_uv), hum_volts))
    return branches


def _source_volts(sensor: Sensor, terminals_c: Ramp, era: Era) -> Quantity:
    sign = -1 if sensor.reversed else 1

    def volts(millivolts: float, emf_uv: float) -> float:
        return sign * millivolts * 1e-3 + emf_uv * 1e-6

    def thermocouple_volts(hot_c: float, cold_c: float, emf_uv: float) -> float:
        return volts(elements.signal(sensor.kind, hot_c) - elements.signal(sensor.kind, cold_c), emf_uv)

    if sensor.source == "millivolts":
        return era.follow(volts, sensor.value, sensor.emf_uv)
    return era.follow(thermocouple_volts, sensor.value, terminals_c, sensor.emf_uv)

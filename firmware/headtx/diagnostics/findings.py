"""Turns the state of the measurement into diagnostics, by name, each with a detail for people."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.measure.input import Input
    from headtx.measure.junction import Junction
    from headtx.measure.wiring import Wiring

_COLDEST_C, _HOTTEST_C = -40, 85
_TERMINALS_MARGIN_K = 0.5  # the junction sensor's own tolerance
_REVERSED_K = 30


def of_input(found: dict[str, str], input: "Input", wiring: "Wiring") -> None:
    name = input.name
    if input.fault == "adc":
        found["adc"] = input.detail
    elif input.fault == "junction":
        found["junction"] = f"{name} has none"
    elif input.fault:
        found[f"{name}.{input.fault}"] = input.detail
    if wiring.leaking:
        found["adc"] = f"current leaks from input {input.number} with its switch open"
    if wiring.touching:
        found["sensors_touch"] = ""
    if input.intermittent:
        found[name + ".intermittent"] = ""
    if wiring.bad_leads:
        found[name + ".lead_resistance"] = ", ".join(f"lead {lead}" for lead in sorted(wiring.bad_leads))
    if wiring.loop_strayed and wiring.loop_ohms is not None and wiring.baseline is not None:
        found[name + ".loop_resistance"] = "risen" if wiring.loop_ohms > wiring.baseline else "fallen"


def of_junction(found: dict[str, str], junction: "Junction", was_outside: bool) -> None:
    if junction.failed:
        found["junction"] = "the sensor at the terminals is open or shorted"
    elif junction.confirmed is None:
        if was_outside:
            found["terminals"] = ""
    else:
        margin = _TERMINALS_MARGIN_K * (0.8 if was_outside else 1)
        if not _COLDEST_C - margin <= junction.confirmed <= _HOTTEST_C + margin:
            found["terminals"] = ""


def looks_reversed(input: "Input", twin: float | None, lowest: float | None, was: bool) -> bool:
    """A thermocouple reads far too cold, and would make sense with its sign turned.

    `twin` is the value of a sensor that should agree with it, and `lowest` the cold end of the output's range.
    """
    reader = input.reader
    if reader is None or reader.raw is None or reader.raw >= 0 or input.fault not in (None, "range"):
        return False
    turned = reader.curve.value(reader.junction_mv - reader.raw)
    if turned is None or not reader.sensor.temperature:
        return False
    if input.value is None:
        # Type B has no range left below its junction: cold, it is not reversed.
        return input.fault == "range" and reader.raw < -0.05
    if twin is not None:
        return abs(input.value - twin) > 5 * abs(turned - twin) + (4 if was else 5)
    return lowest is not None and input.value < lowest - _REVERSED_K + was and turned > lowest

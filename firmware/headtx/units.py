"""Temperature units. Inside the firmware every temperature is in °C."""

# Degrees in five kelvin, and the reading at 0 °C in hundredths: integers, so that settings convert exactly.
SCALES = {"C": (5, 0), "F": (9, 3200), "K": (5, 27315), "R": (9, 49167)}


def from_celsius(celsius: float, unit: str, difference: bool = False) -> float:
    """A unit that is no temperature (ohm, mV) leaves the value alone."""
    if unit == "C" or unit not in SCALES:
        return celsius
    degrees, zero = SCALES[unit]
    return celsius * degrees / 5 + (0 if difference else zero / 100)


def to_celsius(value: float, unit: str, difference: bool = False) -> float:
    if unit == "C" or unit not in SCALES:
        return value
    degrees, zero = SCALES[unit]
    return (value - (0 if difference else zero / 100)) * 5 / degrees

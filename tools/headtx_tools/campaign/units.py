"""The units of temperature, written apart from the firmware's."""

UNITS = {"C": (1.0, 0.0), "F": (1.8, 32.0), "K": (1.0, 273.15), "R": (1.8, 491.67)}  # per kelvin, and at 0 °C


def from_celsius(celsius: float, unit: str, *, difference: bool = False) -> float:
    scale, zero = UNITS[unit]
    return celsius * scale + (0 if difference else zero)


def to_celsius(value: float, unit: str, *, difference: bool = False) -> float:
    scale, zero = UNITS[unit]
    return (value - (0 if difference else zero)) / scale

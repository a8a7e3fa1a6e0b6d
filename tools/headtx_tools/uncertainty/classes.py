"""Tolerance classes, as published for IEC 60751, DIN 43760, EN 60584 and DIN 43710."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from headtx.sensors import catalog
from headtx_tools.errors import UserError
from headtx_tools.toml_file import shown


@dataclass(frozen=True)
class ToleranceClass:
    name: str
    low_c: float
    high_c: float
    kelvin: Callable[[float], float]


def _sum(fixed: float, share: float) -> Callable[[float], float]:
    return lambda celsius: fixed + share * abs(celsius)


def _larger(fixed: float, share: float) -> Callable[[float], float]:
    return lambda celsius: max(fixed, share * abs(celsius))


def _base_metal(first_high_c: float, second_high_c: float) -> tuple[ToleranceClass, ...]:
    return (
        ToleranceClass("1", -40, first_high_c, _larger(1.5, 0.004)),
        ToleranceClass("2", -40, second_high_c, _larger(2.5, 0.0075)),
    )


_PLATINUM = (
    ToleranceClass("AA", -50, 250, _sum(0.1, 0.0017)),
    ToleranceClass("A", -200, 650, _sum(0.15, 0.002)),
    ToleranceClass("B", -200, 850, _sum(0.3, 0.005)),
    ToleranceClass("C", -196, 600, _sum(0.6, 0.01)),
)
_NICKEL = (ToleranceClass("DIN", -60, 250, lambda celsius: 0.4 + (0.007 if celsius > 0 else -0.028) * celsius),)
_NOBLE = (
    ToleranceClass("1", 0, 1600, lambda celsius: 1 + 0.003 * max(celsius - 1100, 0)),
    ToleranceClass("2", 0, 1600, _larger(1.5, 0.0025)),
)
_BY_TYPE = {
    **{sensor.name: _PLATINUM for sensor in catalog.SENSORS if sensor.name.startswith("Pt")},
    "cvd": _PLATINUM,
    "Ni100": _NICKEL,
    "Ni1000": _NICKEL,
    "K": _base_metal(1000, 1200),
    "N": _base_metal(1000, 1200),
    "J": _base_metal(750, 700),
    "E": _base_metal(800, 900),
    "T": (ToleranceClass("1", -40, 350, _larger(0.5, 0.004)), ToleranceClass("2", -40, 350, _larger(1, 0.0075))),
    "R": _NOBLE,
    "S": _NOBLE,
    "B": (ToleranceClass("2", 600, 1700, _sum(0, 0.0025)), ToleranceClass("3", 600, 1700, _larger(4, 0.005))),
    "L": (ToleranceClass("DIN", 50, 900, _larger(3, 0.0075)),),
    "U": (ToleranceClass("DIN", 50, 600, _larger(3, 0.0075)),),
}


def classes(sensor_type_name: str) -> tuple[ToleranceClass, ...]:
    """The classes of a type, named as in the settings, the tightest first; none for many types."""
    return _BY_TYPE.get(sensor_type_name, ())


def find(sensor_type_name: str, class_name: str) -> ToleranceClass:
    """Letter case and the word "class" do not count."""
    known = classes(sensor_type_name)
    if not known:
        raise UserError(f"no tolerance class is known for {sensor_type_name}; give its tolerance in kelvin")
    wanted = re.sub(r"^(CLASS|KLASSE)", "", class_name.strip().upper()).strip()
    for each in known:
        if each.name == wanted:
            return each
    names = ", ".join(each.name for each in known)
    raise UserError(f"{sensor_type_name} has no class {shown(class_name)}; use one of {names}")


def tolerance(sensor_type_name: str, class_name: str, celsius: float) -> float:
    """The class's limit in ± kelvin. A class says nothing beyond its range, so that is a `UserError`."""
    found = find(sensor_type_name, class_name)
    if not found.low_c <= celsius <= found.high_c:
        raise UserError(
            f"class {found.name} of {sensor_type_name} holds from {found.low_c} to {found.high_c} °C, not at "
            f"{celsius:g} °C; choose another class, or give the tolerance in kelvin"
        )
    return found.kelvin(celsius)

"""What the user has said to settle a doubt about a file."""

from dataclasses import dataclass
from fractions import Fraction

from headtx_tools.fitting.units import Unit


@dataclass(frozen=True)
class Hints:
    decimal: str | None = None
    columns: tuple[int, int] | None = None  # temperature and signal, from 0
    sheet: str | None = None
    temperature_unit: Unit | None = None
    signal_unit: Unit | None = None
    reference: tuple[str, Fraction] | None = None  # what ratios are to: a key of `units.REFERENCES`, and its ohms

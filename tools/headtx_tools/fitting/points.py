"""Calibration points, and the curve that is fitted to them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from headtx_tools.curves import resistors
from headtx_tools.errors import UserError
from headtx_tools.fitting.units import Unit

Floats = NDArray[np.float64]

DIGITS = 10  # significant, in a settings file
MAX_CELSIUS = 3000
THERMISTOR_BETA_K = (1000, 8000)

_STANDARD_R0 = (10, 25, 25.5, 50, 100, 200, 500, 1000, 2000)


@dataclass(frozen=True)
class Points:
    """In order of temperature."""

    celsius: Floats
    signal: Floats
    lines: NDArray[np.int64]
    unit: Unit  # ohms or mV
    rounding_k: Floats  # the most that the last digits of each point can be worth
    assumed: frozenset[str] = frozenset()  # the quantities for which nothing gives a unit
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.celsius)

    def describe(self, index: int) -> str:
        return f"{self.signal[index]:.10g} {self.unit.symbol} at {self.celsius[index]:.10g} °C"

    @property
    def kelvin(self) -> Floats:
        return np.maximum(self.celsius + resistors.ZERO_CELSIUS_K, 1e-3)

    def beta_k(self) -> float:
        """A thermistor's B value, between the coldest and the hottest point."""
        return float(np.log(self.signal[0] / self.signal[-1]) / (1 / self.kelvin[0] - 1 / self.kelvin[-1]))

    def between(self, low_c: float, high_c: float) -> "Points":
        kept = (low_c <= self.celsius) & (self.celsius <= high_c)
        if not kept.any():
            raise UserError(f"--range: no point is in it; they go from {self.celsius[0]:g} to {self.celsius[-1]:g} °C")
        return self.only(kept, f"--range leaves out {len(self) - kept.sum()} of the {len(self)} points.")

    def only(self, kept: NDArray[np.bool_], note: str) -> "Points":
        return replace(
            self,
            celsius=self.celsius[kept],
            signal=self.signal[kept],
            lines=self.lines[kept],
            rounding_k=self.rounding_k[kept],
            notes=(*self.notes, note),
        )


@dataclass(frozen=True)
class Fit:
    type_name: str
    celsius_at: Callable[[Floats], Floats]  # what the stored curve makes of a signal
    coefficients: dict[str, float]
    table: tuple[tuple[float, float], ...] = ()  # signal and °C
    notes: tuple[str, ...] = ()
    uncompensated: bool = False  # a voltage that is no thermocouple's

    def residuals_k(self, points: Points) -> Floats:
        return self.celsius_at(points.signal) - points.celsius


def rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")


def platinum_ratio(celsius: Floats, a: float, b: float, c: float) -> Floats:
    """R/R0 by the Callendar-Van Dusen equation."""
    return np.asarray(1 + a * celsius + b * celsius**2 + c * (celsius - 100) * np.minimum(celsius, 0) ** 3)


def is_standard_platinum(celsius: Floats, ohms: Floats) -> bool:
    """Whether most points lie within 2 % of a Pt100 or its kin, over a span that leaves no room for chance."""
    ratio = platinum_ratio(celsius, *resistors.IEC)
    for r0 in _STANDARD_R0:
        near = np.abs(ohms - r0 * ratio) < 0.02 * r0 * np.maximum(ratio, 0.5)
        if near.mean() > 0.7 and np.ptp(celsius[near]) >= 20:
            return True
    return False

"""Calibration points, and the curve that is fitted to them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from headtx_tools.curves import resistors
from headtx_tools.fitting.units import Unit

Floats = NDArray[np.float64]

DIGITS = 10  # significant, in a settings file
MAX_CELSIUS = 3000
MAX_MV = 1000
MEASURABLE_OHMS = 45_000

_STANDARD_R0 = (10, 25, 25.5, 50, 100, 200, 500, 1000, 2000)


@dataclass(frozen=True)
class Points:
    """In order of temperature."""

    celsius: Floats
    signal: Floats
    lines: NDArray[np.int64]
    unit: Unit  # ohms or mV
    unit_assumed: bool = False
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.celsius)

    def describe(self, index: int) -> str:
        return f"{self.signal[index]:.10g} {self.unit.symbol} at {self.celsius[index]:.10g} °C"

    def rounding_k(self) -> float:
        """The most that the last digit of the two columns can be worth."""
        change = np.abs(np.diff(self.signal))
        slopes = np.diff(self.celsius) / np.where(change > 0, change, np.inf)
        # Whole degrees are set points, not rounded readings.
        celsius_step = _step(self.celsius) if _step(self.celsius) < 1 else 0
        return float(_step(self.signal) * np.quantile(slopes, 0.75, method="lower") + celsius_step) / 2


@dataclass(frozen=True)
class Fit:
    type_name: str
    celsius_at: Callable[[Floats], Floats]  # what the stored curve makes of a signal
    coefficients: dict[str, float]
    table: tuple[tuple[float, float], ...] = ()  # signal and °C
    notes: tuple[str, ...] = ()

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


def _step(values: Floats) -> float:
    """The coarsest decimal step, up to 1, of which all the values are multiples."""
    return next((10.0**-places for places in range(7) if np.allclose(values, values.round(places), 0, 1e-9)), 0.0)

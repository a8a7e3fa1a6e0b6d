"""The weight that a converter's filter gives to each moment of a conversion."""

import cmath
import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_CELLS = 48
_STEPS_IN_A_CELL = 32


class Cells:
    """Spans of time that follow each other, and the weight of each."""

    def __init__(self, edges: Array, cumulative: Array) -> None:
        self.edges = edges
        self.widths = edges[1:] - edges[:-1]
        self.middles = edges[:-1] + self.widths / 2
        self.weights = cumulative[1:] - cumulative[:-1]
        self._hz = math.nan
        self._wave = np.zeros(0, complex)

    def wave(self, hz: float) -> NDArray[np.complex128]:
        """The mean of exp(j ω t) in each cell."""
        if hz != self._hz:
            self._hz, self._wave = hz, np.exp(1j * math.tau * hz * self.middles) * np.sinc(hz * self.widths)
        return self._wave


class Window:
    """Moving averages in cascade, as weights on equal cells of time.

    The cells are too coarse to show a deep notch, so mains hum is corrected by `shortfall`. `printed` turns a
    frequency and the moving averages' gain there into the gain that the data sheet gives.
    """

    def __init__(self, averages: Sequence[float], printed: Callable[[float, float], float] | None = None) -> None:
        self._averages = averages
        self._printed = printed
        self.length = sum(averages)
        edges = np.linspace(0.0, self.length, _CELLS + 1)
        steps = _CELLS * _STEPS_IN_A_CELL
        shape = np.ones(1)
        for seconds in averages:
            shape = _moving_sum(shape, max(1, round(seconds / self.length * steps)))
        area = np.concatenate(([0.0], np.cumsum(shape) / shape.sum()))
        self._cumulative = np.interp(edges, np.linspace(0.0, self.length, len(area)), area)
        self.cells = Cells(edges, self._cumulative)
        self.centre = float(self.cells.middles.dot(self.cells.weights))
        self.noise_hz = float((self.cells.weights**2 / self.cells.widths).sum()) / 2
        self.shortfall = lru_cache(maxsize=4)(self._shortfall)

    def part(self, start: float, end: float) -> Cells:
        """The cells between two times, which count from the window's opening."""
        edges = np.unique(np.clip(self.cells.edges, start, end))
        return Cells(edges, np.interp(edges, self.cells.edges, self._cumulative))

    def _shortfall(self, hz: float) -> complex:
        """The filter's true response to exp(j ω t), less what summing the cells gives."""
        gain = float(np.prod(np.sinc(hz * np.array(self._averages))))
        if self._printed:
            gain = math.copysign(self._printed(hz, abs(gain)), gain)
        return gain * cmath.exp(1j * math.pi * hz * self.length) - complex(self.cells.wave(hz) @ self.cells.weights)


def _moving_sum(shape: Array, steps: int) -> Array:
    total = np.cumsum(np.concatenate((shape, np.zeros(steps - 1))))
    return total - np.concatenate((np.zeros(steps), total[:-steps]))

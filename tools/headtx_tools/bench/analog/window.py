"""The weight that a converter's filter gives to each moment of a conversion."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_CELLS = 48
_STEPS_IN_A_CELL = 32


class Window:
    """Moving averages in cascade, as weights on equal cells of time.

    The cells are too coarse to show a deep notch, so mains hum goes by `response` instead. `printed` turns a
    frequency and the moving averages' gain there into the gain that the data sheet gives.
    """

    def __init__(self, averages: Sequence[float], printed: Callable[[float, float], float] | None = None) -> None:
        self._averages = averages
        self._printed = printed
        self.length = sum(averages)
        self.edges = np.linspace(0.0, self.length, _CELLS + 1)
        steps = _CELLS * _STEPS_IN_A_CELL
        shape = np.ones(1)
        for seconds in averages:
            shape = _moving_sum(shape, max(1, round(seconds / self.length * steps)))
        area = np.concatenate(([0.0], np.cumsum(shape) / shape.sum()))
        self.cumulative = np.interp(self.edges, np.linspace(0.0, self.length, len(area)), area)
        self.weights = np.diff(self.cumulative)
        self.noise_hz = float((self.weights**2).sum()) * _CELLS / self.length / 2

    def response(self, hz: float) -> float:
        """The gain for a sine wave, whose phase is taken at the middle of the window."""
        gain = math.prod(sinc(hz * seconds) for seconds in self._averages)
        return math.copysign(self._printed(hz, abs(gain)), gain) if self._printed else gain

    def cell_response(self, hz: float) -> float:
        """The gain that summing the cells gives."""
        width = self.length / _CELLS
        middles = self.edges[1:] - (width + self.length) / 2
        return float(self.weights @ np.cos(math.tau * hz * middles)) * sinc(hz * width)


def sinc(cycles: float) -> float:
    """The mean of a cosine over so many cycles around its peak."""
    return math.sin(math.pi * cycles) / (math.pi * cycles) if cycles else 1.0


def _moving_sum(shape: Array, steps: int) -> Array:
    total = np.cumsum(np.concatenate((shape, np.zeros(steps - 1))))
    return total - np.concatenate((np.zeros(steps), total[:-steps]))

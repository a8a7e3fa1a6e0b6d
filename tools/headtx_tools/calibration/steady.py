"""When a reading counts as steady: the rule by which the firmware takes a trim's point."""

from math import sqrt
from statistics import fmean

SAMPLE_SECONDS = 0.5
BLOCK = 8  # samples
_NOISIEST = 30  # times the drift that is allowed


class Steady:
    """Two blocks of samples in a row must have the same mean, within `drift` and their own noise."""

    def __init__(self, drift: float) -> None:
        self._drift = drift
        self._samples: list[float] = []
        self.per_minute: float | None = None  # from the last two blocks

    def add(self, value: float) -> float | None:
        """The mean of both blocks, once they agree."""
        self._samples.append(value)
        if len(self._samples) < 2 * BLOCK:
            return None
        first, second = self._samples[:BLOCK], self._samples[BLOCK:]
        self._samples = second
        change = fmean(second) - fmean(first)
        self.per_minute = change * 60 / (BLOCK * SAMPLE_SECONDS)
        least, most = sorted((_noise(first), _noise(second)))
        if most <= _NOISIEST * self._drift and abs(change) <= self._drift + 2 * least * sqrt(2 / BLOCK):
            return fmean(first + second)
        return None


def _noise(block: list[float]) -> float:
    """From second differences, so that a ramp does not excuse itself as noise."""
    return sqrt(fmean((a - 2 * b + c) ** 2 for a, b, c in zip(block, block[1:], block[2:], strict=False)) / 6)

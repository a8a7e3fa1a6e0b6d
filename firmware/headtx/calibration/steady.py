"""Waits for a reading to stand still, and averages it."""

from math import sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock

_BLOCK_MS = 4000
_LEAST_READINGS = 3
_NOISIEST = 30  # times the drift that is allowed


class Steady:
    """Steady is when two blocks of readings in a row have the same mean, within `drift` and their own noise."""

    def __init__(self, drift: float, clock: "Clock", jitter: float = 0) -> None:
        """`jitter`: how far the front end's own noise moves a reading, if that is known."""
        self._drift = drift
        self._noisiest = max(_NOISIEST * drift, jitter)
        self._clock = clock
        self._began = clock.now
        self._values: list[float] = []
        self._last: tuple[float, float] | None = None

    def add(self, value: float) -> float | None:
        """The mean, once it is steady."""
        values = self._values
        values.append(value)
        if self._clock.since(self._began) < _BLOCK_MS or len(values) < _LEAST_READINGS:
            return None
        # About the first value, because a sum of large 32-bit floats loses the digits that matter here.
        mean = values[0] + sum(each - values[0] for each in values) / len(values)
        # From second differences, so that a ramp does not excuse itself as noise.
        bends = [values[at] - 2 * values[at - 1] + values[at - 2] for at in range(2, len(values))]
        variance = sum(bend * bend for bend in bends) / (6 * len(bends))
        last, self._last = self._last, (mean, variance / len(values))
        if sqrt(variance) > self._noisiest:
            self._last = None
        self._values, self._began = [], self._clock.now
        if last and self._last and abs(mean - last[0]) <= self._drift + 2 * sqrt(2 * min(last[1], self._last[1])):
            return (mean + last[0]) / 2
        return None

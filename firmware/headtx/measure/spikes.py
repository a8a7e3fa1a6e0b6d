"""The spike filter: a median of as many readings as it takes to hide 0.1 s."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock

SPIKE_MS = 100
_ROOM_MS = 85  # in a spike, from the first reading that lies wholly within it to the last
_MOST_IN_A_SPIKE = 4
_OLDEST_MS = 600  # a reading before so long a gap must not outvote a new one


class SpikeFilter:
    """It follows any real step or ramp without overshoot, late by half of those readings."""

    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._values: list[float] = []
        self._gaps_ms = [SPIKE_MS] * (2 * _MOST_IN_A_SPIKE)  # between the last readings
        self._last = clock.now

    def clear(self) -> None:
        """The next value passes at once, and stands for all before it."""
        self._values = []

    def add(self, value: float) -> float:
        if self._clock.since(self._last) > _OLDEST_MS:
            self.clear()
        self._values = (self._values[1:] or [value] * (2 * _MOST_IN_A_SPIKE)) + [value]
        self._gaps_ms = self._gaps_ms[1:] + [max(abs(self._clock.since(self._last)), 1)]
        self._last = self._clock.now
        in_a_spike = min(1 + _ROOM_MS // min(self._gaps_ms), _MOST_IN_A_SPIKE)
        return sorted(self._values[-2 * in_a_spike - 1 :])[in_a_spike]

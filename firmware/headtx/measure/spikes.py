"""The spike filter: a median of as many readings as it takes to hide 0.1 s."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock, Stamp

_ROOM_MS = 85  # in a spike of 0.1 s, from the first reading that lies wholly within it to the last
_MOST = 9
_OLDEST_MS = 1500


class SpikeFilter:
    """It follows any real step or ramp without overshoot, late by half of those readings."""

    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._values: list[float] = []
        self._gaps_ms: list[int] = []  # before each
        self._last: Stamp = clock.now

    def clear(self) -> None:
        self._values, self._gaps_ms = [], []

    def add(self, value: float) -> float:
        values, gaps_ms = self._values, self._gaps_ms
        gaps_ms.append(max(self._clock.since(self._last), 1) if values else _ROOM_MS + 1)
        values.append(value)
        self._last = self._clock.now
        while len(values) > _MOST or sum(gaps_ms) - gaps_ms[0] > _OLDEST_MS:
            del values[0], gaps_ms[0]
        in_a_spike = min(1 + _ROOM_MS // min(gaps_ms), (len(values) - 1) // 2)
        return sorted(values[-2 * in_a_spike - 1 :])[in_a_spike]

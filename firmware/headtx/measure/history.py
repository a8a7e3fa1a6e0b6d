"""The spike filter: which of a sensor's last readings to believe."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock, Stamp

# A 0.1 s spike and one conversion: readings further apart than this cannot both contain it.
_SPIKE_MS = 160
_MOST = 7
_LEAST = 3
_OLDEST_MS = 2000


class History:
    """A median, so it follows any real step or ramp without overshoot, one to three readings late."""

    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._values: list[float] = []
        self._stamps: list[Stamp] = []

    def clear(self) -> None:
        self._values.clear()
        self._stamps.clear()

    def retract(self) -> None:
        """Forget the last reading."""
        if self._values:
            self._values.pop()
            self._stamps.pop()

    def add(self, value: float, filtered: bool, doubtful: bool) -> float | None:
        """The value to publish; None until there are three readings. A doubtful one is always filtered."""
        values, stamps, clock = self._values, self._stamps, self._clock
        while values and (len(values) >= _MOST or clock.since(stamps[0]) > _OLDEST_MS):
            values.pop(0)
            stamps.pop(0)
        values.append(value)
        stamps.append(clock.now)
        if len(values) < _LEAST:
            return None
        if not (filtered or doubtful):
            return value
        reach = 1
        while filtered and 2 * reach + 3 <= len(values) and self._closest(reach) < _SPIKE_MS:
            reach += 1
        return sorted(values[-2 * reach - 1 :])[reach]

    def _closest(self, reach: int) -> int:
        """The shortest time that `reach` + 1 successive readings span, among those that the median would use."""
        since, stamps = self._clock.since, self._stamps
        return min(since(stamps[-1 - at - reach]) - since(stamps[-1 - at]) for at in range(reach + 1))

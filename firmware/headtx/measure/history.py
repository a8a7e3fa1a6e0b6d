"""The spike filter: which of a sensor's last readings to believe."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock, Stamp

# A 0.1 s spike and one conversion: readings further apart than this cannot both contain it.
_SPIKE_MS = 160
_MOST = 11
_LEAST = 3
_OLDEST_MS = 2000


class History:
    """A median, so it follows any real step or ramp without overshoot, about 0.2 s late."""

    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._values: list[float] = []
        self._stamps: list[Stamp] = []
        self._reach = 1  # how many of the last readings one spike can have been in
        self._spaced = 0  # readings in a row that were too far apart for so many

    def clear(self) -> None:
        self._values, self._stamps, self._reach = [], [], 1

    def retract(self) -> None:
        """Forget the last reading."""
        if self._values:
            del self._values[-1], self._stamps[-1]

    def hold(self) -> None:
        """A fault made the next reading late. That is no reason for a shorter median."""
        self._spaced = 0

    def add(self, value: float, filtered: bool, doubtful: bool, jumped: bool) -> float | None:
        """The value to publish; None until two readings agree, or there are three. A doubtful one is filtered."""
        values, stamps, since = self._values, self._stamps, self._clock.since
        while values and (len(values) >= _MOST or since(stamps[0]) > _OLDEST_MS):
            del values[0], stamps[0]
        spoilt = 1
        while filtered and spoilt <= len(stamps) and since(stamps[-spoilt]) < _SPIKE_MS:
            spoilt += 1
        values.append(value)
        stamps.append(self._clock.now)
        if spoilt >= self._reach:
            self._reach, self._spaced = spoilt, 0
        else:
            # Readings slow down while they jump. Once the slow ones fill a shorter median, that one is less late.
            self._spaced += 1
            if self._spaced >= 2 * self._reach - 1:
                self._reach, self._spaced = self._reach - 1, 0
        if len(values) < _LEAST:
            return None if len(values) == 1 or doubtful or jumped else value
        if not (filtered or doubtful):
            return value
        reach = min(self._reach if filtered else 1, (len(values) - 1) // 2)
        return sorted(values[-2 * reach - 1 :])[reach]

"""Straight lines through measured points. A point is (microseconds, value); NaN, for no value, is on no line."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from headtx.clock import Clock, Stamp

    Point = tuple[Stamp, float]

_RAMP_SHARE = 0.15  # of a ramp's rise: a point's time is known only so well
_LONGEST_US = 1_500_000  # that a ramp is taken to go on


class Track:
    """A quantity's last point, and the line that led to it."""

    def __init__(self, clock: "Clock", *points: "Point") -> None:
        self._clock = clock
        self.stamp: Stamp = None
        self.value = 0.0
        # From the point before:
        self.change = 0.0
        self.span_us = 0
        self.per_us = 0.0
        for point in points:
            self.add(point)

    def add(self, point: "Point") -> None:
        stamp, value = point
        if self.stamp is not None:
            self.change, self.span_us = value - self.value, max(abs(self._clock.between(self.stamp, stamp)), 1)
            self.per_us = self.change / self.span_us
        self.stamp, self.value = stamp, value

    def stop(self) -> None:
        """It stays at its last value."""
        self.change = self.per_us = 0.0

    @property
    def middle(self) -> "Point":
        """Halfway between the last two points."""
        return self._clock.add(self.stamp, -self.span_us // 2), self.value - self.change / 2

    def at(self, stamp: "Stamp") -> float:
        elapsed_us = self._clock.between(self.stamp, stamp)
        return self.value + self.per_us * elapsed_us if abs(elapsed_us) < _LONGEST_US else self.value

    def continues(self, point: "Point", jitter: float) -> bool:
        """The point is level with the last one, or on its line."""
        if self.stamp is None:
            return False
        if abs(point[1] - self.value) <= jitter:
            return True
        expected = self.at(point[0])
        return abs(point[1] - expected) <= jitter + _RAMP_SHARE * abs(expected - self.value)

    def passes(self, points: "Iterable[Point]", margin: float) -> bool:
        for stamp, value in points:  # noqa: SIM110  A generator would take twice as long.
            if not abs(value - self.at(stamp)) <= margin:
                return False
        return True

"""Intervals, of temperature or of time."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

Span = tuple[float, float]

GRID_SECONDS = 0.02  # the truth is looked at this often


def hull(*spans: Span) -> Span:
    return min(span[0] for span in spans), max(span[1] for span in spans)


def widened(span: Span, by: float) -> Span:
    return span[0] - by, span[1] + by


def minus(one: Span, two: Span) -> Span:
    return one[0] - two[1], one[1] - two[0]


class Periods:
    """Spans of time, in order. Those that touch are joined."""

    def __init__(self, *groups: Iterable[Span]) -> None:
        self._starts: list[float] = []
        self._ends: list[float] = []
        for start, end in sorted(span for group in groups for span in group):
            if self._ends and start <= self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], end)
            else:
                self._starts.append(start)
                self._ends.append(end)

    def __iter__(self) -> Iterator[Span]:
        return zip(self._starts, self._ends, strict=True)

    def touch(self, start: float, end: float) -> bool:
        n = bisect_left(self._ends, start)
        return n < len(self._starts) and self._starts[n] <= end

    def lately(self, t: float, seconds: float = 0.0) -> bool:
        """Whether one held in the last `seconds`, or begins before the next look at the truth."""
        return self.touch(t - seconds, t + GRID_SECONDS)

    def common(self, other: "Periods") -> "Periods":
        pairs = ((max(one[0], two[0]), min(one[1], two[1])) for one in self for two in other)
        return Periods((start, end) for start, end in pairs if start <= end)

"""Time, as the core is given it."""

from time import ticks_add, ticks_diff, ticks_ms, ticks_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeAlias

    Stamp: TypeAlias = Any


class Clock:
    """Milliseconds, read once for each pass of the main loop.

    The counter wraps, so a stamp (a past `now`) means nothing after six days: drop one once its time is up.
    """

    def __init__(self) -> None:
        self.now: Stamp = ticks_ms()
        self.micros: Callable[[], Stamp] = ticks_us  # read at each call; it wraps after nine minutes
        self.add: Callable[[Stamp, int], Stamp] = ticks_add

    def tick(self) -> None:
        self.now = ticks_ms()

    def since(self, stamp: "Stamp") -> int:
        return ticks_diff(self.now, stamp)

    def is_over(self, stamp: "Stamp", ms: int) -> bool:
        """Whether `ms` have passed since the stamp, even if it is so old that the counter has wrapped."""
        return not 0 <= ticks_diff(self.now, stamp) < ms

    def between(self, earlier: "Stamp", later: "Stamp") -> int:
        """Like `add`, for stamps of either kind."""
        return ticks_diff(later, earlier)

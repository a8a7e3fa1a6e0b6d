"""Time, as the core is given it."""

from time import ticks_add, ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Stamp: TypeAlias = Any


class Clock:
    """Milliseconds, read once for each pass of the main loop.

    The counter wraps, so a stamp (a past `now`) means nothing after six days: drop one once its time is up.
    """

    def __init__(self) -> None:
        self.now: Stamp = ticks_ms()

    def tick(self) -> None:
        self.now = ticks_ms()

    def since(self, stamp: "Stamp") -> int:
        return ticks_diff(self.now, stamp)

    def between(self, earlier: "Stamp", later: "Stamp") -> int:
        return ticks_diff(later, earlier)

    def halfway(self, stamp: "Stamp") -> "Stamp":
        """Between `stamp` and now."""
        return ticks_add(stamp, ticks_diff(self.now, stamp) // 2)

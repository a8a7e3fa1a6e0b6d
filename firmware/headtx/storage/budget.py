"""Bounds the flash's wear, whatever the sensors do. docs/storage.md has the arithmetic."""


class WriteBudget:
    """A burst of writes is free; after it, there is one for each `interval` of operating seconds."""

    def __init__(self, burst: int, interval: int, now: int, spent: bool) -> None:
        """`spent`: the device keeps restarting, and must not get a new burst each time."""
        self._reach = burst * interval
        self._interval = interval
        self._empty_at = now if spent else now - self._reach

    def allows(self, now: int) -> bool:
        return now - self._empty_at >= self._interval

    def spend(self, now: int) -> None:
        self._empty_at = min(max(self._empty_at, now - self._reach) + self._interval, now)

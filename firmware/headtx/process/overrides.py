"""Declared test values. Each ends by itself, and none is stored."""

from headtx.snapshot import LOOP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock, Stamp

_SETTLING_MS = 200


class Overrides:
    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._ends: dict[str, tuple[Stamp, int]] = {}
        self.values: dict[str, float] = {}

    def start(self, name: str, value: float, seconds: float) -> None:
        self.values[name] = value
        self._ends[name] = (self._clock.now, int(seconds * 1000))

    def settled(self, name: str) -> bool:
        """It has lasted long enough for a meter to have shown it."""
        return self._clock.since(self._ends[name][0]) >= _SETTLING_MS

    def stop(self, name: str) -> None:
        self.values.pop(name, None)
        self._ends.pop(name, None)

    def stop_simulating(self) -> None:
        for name in list(self.values):
            if name != LOOP:
                self.stop(name)

    def stop_all(self) -> None:
        self.stop_simulating()
        self.stop(LOOP)

    def expire(self) -> dict[str, float]:
        """Returns those that remain."""
        if self._ends:
            for name, (began, ms) in list(self._ends.items()):
                if self._clock.since(began) >= ms:
                    self.stop(name)
        return self.values.copy()

"""Declared test values. Each ends by itself, and none is stored."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock, Stamp

LOOP = "loop"  # the others are `pv`, `sensor1` and `sensor2`
_SETTLING_MS = 200


class Overrides:
    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._ends: dict[str, tuple[Stamp, int]] = {}
        self.values: dict[str, float] = {}
        self.renewals = 0  # it changes when a simulation begins or ends

    def start(self, name: str, value: float, seconds: float) -> None:
        self.renewals += name != LOOP and name not in self.values
        self.values[name] = value
        self._ends[name] = (self._clock.now, int(seconds * 1000))

    def settled(self, name: str) -> bool:
        """It has lasted long enough for a meter to have shown it."""
        return self._clock.since(self._ends[name][0]) >= _SETTLING_MS

    def stop(self, name: str) -> None:
        self.renewals += name != LOOP and name in self.values
        self.values.pop(name, None)
        self._ends.pop(name, None)

    def stop_simulating(self) -> None:
        for name in list(self.values):
            if name != LOOP:
                self.stop(name)

    def expire(self) -> None:
        if self._ends:
            for name, (began, ms) in list(self._ends.items()):
                if self._clock.since(began) >= ms:
                    self.stop(name)

"""A condition that counts only once it has lasted."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock, Stamp


class OnDelay:
    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._began: Stamp = None
        self.active = False

    def update(self, condition: bool, delay_ms: float) -> bool:
        if not condition:
            self._began, self.active = None, False
        elif not self.active:
            if self._began is None:
                self._began = self._clock.now
            self.active = self._clock.since(self._began) >= delay_ms
        return self.active

"""The temperature of the terminal block."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.calibration.trim import Trim
    from headtx.clock import Clock
    from headtx.measure.plan import FrontEnd, Task

_PERIOD_MS = 1000
_STEADY_K = 1


class Junction:
    def __init__(self, front_end: "FrontEnd", trim: "Trim", clock: "Clock") -> None:
        self._front_end = front_end
        self._trim = trim
        self._clock = clock
        self._measured = clock.now
        self._unsure = True
        self.celsius: float | None = None
        self.confirmed: float | None = None  # by a second reading: a sensor that fails mid-conversion reads anything
        self.failed = False
        self.untrimmed: float | None = None
        self.readings = 0  # it wraps

    def due(self) -> bool:
        return self._unsure or self._clock.since(self._measured) >= _PERIOD_MS

    def measure(self) -> "Task[float | None]":
        self.untrimmed = yield from self._front_end.junction()
        self.readings = (self.readings + 1) & 0xFFFFFF
        celsius = None if self.untrimmed is None else self._trim.apply(self.untrimmed)
        last, self.celsius = self.celsius, celsius
        if celsius is None:
            self.failed = self.failed or (last is None and self._unsure)
            self._unsure = not self.failed
            self.confirmed = None
        else:
            self.failed = False
            # One early second look is enough: on a steep ramp it would otherwise take every background turn.
            steady = last is not None and abs(celsius - last) < _STEADY_K
            self._unsure = not steady and not self._unsure
            self.confirmed = celsius if steady else None
        self._measured = self._clock.now
        return celsius

    def forget(self) -> None:
        self.celsius = self.confirmed = None

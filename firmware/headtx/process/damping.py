"""First-order damping."""

from math import exp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.measure.value import Value


class Damping:
    """It starts from the first value, also after a failure and in a new epoch.

    It keeps the distance still to go, not the output: in 32-bit floats a slow output would stall short of its goal.
    """

    def __init__(self, clock: "Clock") -> None:
        self.seconds = 0.0
        self._clock = clock
        self._stamp = clock.now
        self._goal: float | None = None
        self._lag = 0.0
        self._epoch = 0

    def update(self, pv: "Value") -> float | None:
        value, goal = pv.value, self._goal if pv.epoch == self._epoch else None
        self._goal, self._epoch = value, pv.epoch
        elapsed_ms, self._stamp = self._clock.since(self._stamp), self._clock.now
        if value is None or goal is None or not self.seconds:
            self._lag = 0.0
            return value
        self._lag = (self._lag + (goal - value)) * exp(-elapsed_ms / (1000 * self.seconds))
        return value + self._lag

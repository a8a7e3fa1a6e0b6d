"""Makes one primary value of two sensors, and carries on with one when the other fails."""

from headtx.process.delay import OnDelay

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.measure.input import Input
    from headtx.settings.values import Settings

_PROOF_MS = 6000
_TOGETHER_MS = 1500  # sensors that come back this close together had one fault in common


class _Trial:
    """A mended sensor is not used again until it has been sound for a while, unless there is no other."""

    def __init__(self, clock: "Clock") -> None:
        self.pending = False
        self._sound = OnDelay(clock)
        self._glitches = 0

    def update(self, input: "Input", value: float | None) -> None:
        if value is None and input.fault:
            self.pending = True
        sound = value is not None and input.glitches <= self._glitches
        self._glitches = input.glitches
        if self._sound.update(sound, _PROOF_MS):
            self.pending = False


class Selector:
    def __init__(self, inputs: "tuple[Input, Input]", clock: "Clock") -> None:
        self._inputs = inputs
        self._trials = (_Trial(clock), _Trial(clock))
        self._serving = OnDelay(clock)
        self._source = "sensor1"
        self._may_swap = False
        self._threshold = self._hysteresis = 0.0
        self._upper_zone = False
        self._decided = False
        self.backup_active = False
        self.waiting = False  # for a sensor that has neither a value nor a fault yet
        self.resting: Input | None = None  # out of its range while the other serves, as range_switch means it to be

    def configure(self, settings: "Settings") -> None:
        self._source = settings["output.source"]
        self._may_swap = settings["output.one_failed"] == "continue" and self._source != "difference"
        self._threshold = settings.internal("range_switch.threshold")
        self._hysteresis = settings.internal("range_switch.hysteresis")

    def select(self, first: float | None, second: float | None) -> float | None:
        """The PV, from each sensor's value or None."""
        source, inputs = self._source, self._inputs
        self.backup_active, self.resting = False, None
        starting = (first is None and not inputs[0].fault, second is None and not inputs[1].fault)
        if source in ("sensor1", "sensor2"):
            index = source == "sensor2"
            self.waiting = starting[index]
            self._decided = not self.waiting
            return second if index else first
        if self._may_swap:
            first, second = self._proven(first, second)
        pv = None
        # At power-on, one sensor is merely quicker than the other.
        if self._decided or not any(starting):
            self._decided = True
            pv = self._switch(first, second) if source == "range_switch" else self._combine(first, second)
        self.waiting = pv is None and any(starting)
        return pv

    def _proven(self, first: float | None, second: float | None) -> tuple[float | None, float | None]:
        one, two = self._trials
        one.update(self._inputs[0], first)
        two.update(self._inputs[1], second)
        settled = self._serving.update(first is not None or second is not None, _TOGETHER_MS)
        if first is not None and (second is None or not settled):
            one.pending = False
        if second is not None and (first is None or not settled):
            two.pending = False
        return None if one.pending else first, None if two.pending else second

    def _combine(self, first: float | None, second: float | None) -> float | None:
        source = self._source
        if first is None or second is None:
            survivor = (second if first is None else first) if self._may_swap else None
            self.backup_active = survivor is not None and (source != "backup" or first is None)
            return survivor
        if source == "backup":
            return first
        if source == "average":
            return (first + second) / 2
        if source == "difference":
            return first - second
        return min(first, second) if source == "minimum" else max(first, second)

    def _switch(self, first: float | None, second: float | None) -> float | None:
        # Sensor 1 decides whenever it can: if the one in use did, two that disagree would hand over for ever.
        judge = second if first is None else first
        if judge is None:
            return None
        self._upper_zone = judge > self._threshold - (self._hysteresis if self._upper_zone else 0)
        wanted, spare = (second, first) if self._upper_zone else (first, second)
        idle = self._inputs[not self._upper_zone]
        if wanted is None:
            self.backup_active = self._may_swap
            return spare if self._may_swap else None
        if idle.fault == "range":
            self.resting = idle
        elif spare is None and not self._may_swap:
            return None
        return wanted

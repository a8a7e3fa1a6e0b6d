"""A mended sensor must agree with the other before it counts.

A new inset is cold when it is pushed into its pocket, and looks healthy. So the sensor that failed stays out until the
two differ by about nothing, or by about what they did before. Only one can be out, as it needs the other to agree with.
"""

from headtx.measure.value import FAILED, GOOD
from headtx.process.delay import OnDelay
from headtx.snapshot import SENSORS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.measure.value import Value
    from headtx.snapshot import Absence

_PROOF_MS = 6000  # without a fault or a glitch, before it takes over from a sensor that serves
_TOGETHER_MS = 1500  # sensors that fail this close together have one fault in common


class Probation:
    def __init__(self, clock: "Clock") -> None:
        self.within = 0.0  # 0 lets it return without agreeing
        self.out: int | None = None  # the index of the sensor that does not count
        self.disagrees = False  # as they last compared
        self._usual: float | None = None  # sensor 1 minus sensor 2, while both were good
        self._absent, self._sound = OnDelay(clock), OnDelay(clock)
        self._glitches = 0

    @property
    def absence(self) -> "Absence | None":
        return None if self.out is None else (SENSORS[self.out], self._usual, self.disagrees)

    def restore(self, absence: "Absence") -> None:
        self.out, self._usual, self.disagrees = SENSORS.index(absence[0]), absence[1], absence[2]
        self._absent.update(True, 0)

    def release(self) -> None:
        self.out, self.disagrees = None, False
        self._absent.update(False, 0)
        self._sound.update(False, 0)

    def update(
        self, values: "tuple[Value, Value]", glitches: tuple[int, int], resting: int | None, unhurried: bool
    ) -> None:
        """A `resting` sensor is out of its range by design. It is `unhurried` while the other sensor serves."""
        one, two = values
        difference = None if one.value is None or two.value is None else one.value - two.value
        if self.out is None:
            if one.quality == two.quality == GOOD:
                self._usual = difference
            for index in (0, 1):
                if values[index].quality == FAILED and values[1 - index].value is not None and index != resting:
                    self.out = index
            return
        mended, other = values[self.out], values[1 - self.out]
        apart = self._absent.update(True, _TOGETHER_MS)
        proven = self._sound.update(mended.value is not None and glitches[self.out] <= self._glitches, _PROOF_MS)
        self._glitches = glitches[self.out]
        if difference is not None:
            self.disagrees = not self._agrees(difference)
            returns = not self.disagrees and (proven or not unhurried)
        else:
            alone = other.quality == FAILED and (mended.value is not None or not apart)
            returns = self.out == resting or (alone and not (self.disagrees and self.within))
        if returns:
            self.release()

    def _agrees(self, difference: float) -> bool:
        return not self.within or min(abs(difference), abs(difference - (self._usual or 0))) <= self.within

"""A thermocouple's loop resistance: slowly for wear, and at once for a short.

A shorted thermocouple reads the temperature at the short, which is near that of the terminals. So does one that has
been quenched. Only the resistance tells them apart.
"""

from headtx.frontends.interface import LOOP_OHMS_PER_MV, RANGE, SHORT, UNCONFIRMED, Fault
from headtx.measure.baseline import Baseline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.frontends.interface import Acquisition, Loop, Sample, Task

_RISE_OHMS = 0.5  # beyond the tolerance, so that a short cable's noise is no wear
_FALL_OHMS = 0.03
_SURE_OHMS, _SURE_SHARE = 0.1, 0.05  # the most uncertainty of a resistance that is learnt

_SHORTED_MV = 2  # the most that a short reads: some 50 K from the terminals, for type K
_LEAST_JUMP_MV = 0.2
_LEAST_LOOP_OHMS = 1.6  # a smaller one cannot be told from a short
_COLLAPSE = 6  # times; more than cooling can do
_HYSTERESIS = 2  # times the limit, to end a short; or noise would
_DEAD_SHORT_OHMS = 0.125  # less than any thermocouple with its cable


class Thermocouple:
    def __init__(self) -> None:
        self.baseline = Baseline()
        self.ohms: float | None = None
        self._hysteresis = 1
        self.strayed = ""  # `risen` or `fallen`
        self._news: str | None = None  # what `strayed` becomes if the next measurement says so too
        self._unshorted_mv: float | None = None  # the last signal that was known to be no short

    @property
    def wants_a_look(self) -> bool:
        return not self.baseline.points or self._news is not None

    def relearn(self) -> None:
        """A dead short stays one."""
        self.baseline, self.strayed, self._news = Baseline(), "", None

    def refuse_short(self, sample: "Sample", acquisition: "Acquisition") -> "Task[None]":
        """Fault, unless a signal that has just come to rest near zero is shown to be the thermocouple's own."""
        signal, before = sample.signal, self._unshorted_mv
        if sample.steady and abs(signal) < _SHORTED_MV and self._short_ohms():
            if before is None:
                yield from self._require_loop(acquisition, signal, 0.0)
            elif abs(before) > 2 * abs(signal) + _LEAST_JUMP_MV:
                yield from self._require_loop(acquisition, signal, before - signal)
        self._unshorted_mv, self._hysteresis = signal, 1

    def judge(self, loop: "Loop", celsius: float, tolerance: float) -> None:
        """Take in a measurement from the background."""
        ohms, repeated = max(loop.ohms, 0.0), self._repeats(loop)
        collapsed = self.baseline.points and ohms + loop.uncertainty < self._short_ohms()
        if collapsed and abs(self._unshorted_mv or 0) < _SHORTED_MV:
            self._unshorted_mv = None  # it may have shorted while it read zero anyway
        strayed = self._strayed(ohms, loop.uncertainty, celsius, 1 + tolerance) if tolerance else ""
        if strayed == self._news:
            self.strayed = strayed
        self._news = None if strayed == self.strayed else strayed
        if not strayed and repeated and loop.uncertainty < _SURE_OHMS + _SURE_SHARE * ohms:
            self.baseline.learn(celsius, ohms)

    def _repeats(self, loop: "Loop") -> bool:
        """A signal that jumps during a measurement passes for ohms, but not twice alike."""
        before, self.ohms = self.ohms, max(loop.ohms, 0.0)
        return before is not None and abs(self.ohms - before) < _SURE_OHMS + _SURE_SHARE * self.ohms

    def _short_ohms(self) -> float:
        """A loop of less has collapsed; 0 if no resistance could tell."""
        if not self.baseline.points:
            return 0.0 if self.ohms is None and self._unshorted_mv is None else _DEAD_SHORT_OHMS
        return self.baseline.least / _COLLAPSE if self.baseline.least >= _LEAST_LOOP_OHMS else 0.0

    def _require_loop(self, acquisition: "Acquisition", signal: float, lost_mv: float) -> "Task[None]":
        known_ohms = self.baseline.least or self.ohms or 0.0
        try:
            loop = yield from acquisition.loop(2 * self._short_ohms(), known_ohms + _RISE_OHMS)
        except Fault as fault:
            if fault.args[0] == RANGE:
                return  # too much to measure is no short
            raise
        if loop.ohms + loop.uncertainty < self._short_ohms() * self._hysteresis:
            self.ohms, self._hysteresis = max(loop.ohms, 0.0), _HYSTERESIS
            raise Fault(SHORT, "")
        # A short that has ended meanwhile leaves the old signal in the resistance, or in the EMF.
        excess_mv = (loop.ohms - known_ohms) / LOOP_OHMS_PER_MV
        moved = abs(loop.millivolts - signal) > _LEAST_JUMP_MV + abs(signal) / 10
        if moved or (abs(excess_mv - lost_mv) < abs(lost_mv) / 4 and not self._repeats(loop)):
            raise Fault(UNCONFIRMED, "")

    def _strayed(self, ohms: float, uncertainty: float, celsius: float, factor: float) -> str:
        if not self.baseline.points:
            return ""
        least, most = self.baseline.expected(celsius)
        if ohms - uncertainty > most * factor + _RISE_OHMS:
            return "risen"
        return "fallen" if ohms + uncertainty < least / factor - _FALL_OHMS else ""

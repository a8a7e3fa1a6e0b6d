"""A thermocouple's loop resistance: slowly for wear, and at once for a short.

A shorted thermocouple reads the temperature at the short, which is near that of the terminals. So does one that has
been quenched. Only the resistance tells them apart.
"""

from headtx.frontends.interface import LOOP_OHMS_PER_MV, RANGE, SHORT, UNCONFIRMED, Fault
from headtx.measure.baseline import Baseline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.frontends.interface import Acquisition, Sample, Task

_RISE_OHMS = 0.5  # beyond the tolerance, so that a short cable's noise is no wear
_FALL_OHMS = 0.03
_AGREEING = 3  # measurements in a row
_AGREE_OHMS, _AGREE_SHARE = 0.1, 0.1

_SHORTED_MV = 2  # the most that a short reads: some 50 K from the terminals, for type K
_LEAST_JUMP_MV = 0.2
_LEAST_LOOP_OHMS = 1.6  # a smaller one cannot be told from a short
_COLLAPSE = 6  # times; more than cooling can do


class Thermocouple:
    def __init__(self) -> None:
        self.baseline = Baseline()
        self.ohms: float | None = None
        self.strayed = ""  # `risen` or `fallen`
        self._run: list[float] = []  # measurements in a row that bring news
        self._unshorted_mv: float | None = None  # the last signal that was known to be no short

    def refuse_short(self, sample: "Sample", acquisition: "Acquisition") -> "Task[None]":
        """Fault, unless a signal that has just come to rest near zero is shown to be the thermocouple's own."""
        signal, before = sample.signal, self._unshorted_mv
        near_zero = sample.steady and abs(signal) < _SHORTED_MV and self.baseline.least >= _LEAST_LOOP_OHMS
        if near_zero and (before is None or abs(before) > 2 * abs(signal) + _LEAST_JUMP_MV):
            try:
                ohms, uncertainty = yield from acquisition.confirmed_loop_ohms()
            except Fault as fault:
                if fault.args[0] != RANGE:
                    raise
            else:
                if self._collapsed(ohms + uncertainty):
                    self.ohms = max(ohms, 0.0)
                    raise Fault(SHORT, "")
                # A short that has ended meanwhile leaves the old signal in the resistance, or in the next sample.
                lost = 0.0 if before is None else before - signal
                excess_mv = (ohms - self.baseline.least) / LOOP_OHMS_PER_MV
                if lost and abs(excess_mv - lost) < abs(lost) / 4:
                    raise Fault(UNCONFIRMED, "")
                if lost and abs((yield from acquisition.read()).signal - signal) > abs(lost) / 2:
                    raise Fault(UNCONFIRMED, "")
        self._unshorted_mv = signal

    def judge(self, ohms: float, uncertainty: float, celsius: float, tolerance: float) -> bool:
        """Take in a measurement from the background. True if it is news that wants another look."""
        self.ohms = ohms
        if self._collapsed(ohms + uncertainty):
            self._unshorted_mv = None  # it may have shorted while it read zero anyway
        strayed = self._strayed(ohms, uncertainty, celsius, 1 + tolerance) if tolerance else ""
        if self.baseline.points and strayed == self.strayed:
            self._run.clear()
            if not strayed and uncertainty < _AGREE_SHARE * ohms:
                self.baseline.learn(celsius, ohms)
            return False
        self._run.append(ohms)
        if len(self._run) < _AGREEING:
            return True
        least, middle, most = sorted(self._run)
        if not self.baseline.points and most - least < _AGREE_OHMS + _AGREE_SHARE * middle:
            self.baseline.learn(celsius, middle)
        self.strayed, self._run = strayed, []
        return False

    def _strayed(self, ohms: float, uncertainty: float, celsius: float, factor: float) -> str:
        if not self.baseline.points:
            return ""
        least, most = self.baseline.expected(celsius)
        if ohms - uncertainty > most * factor + _RISE_OHMS:
            return "risen"
        return "fallen" if ohms + uncertainty < least / factor - _FALL_OHMS else ""

    def _collapsed(self, ohms: float) -> bool:
        least = self.baseline.least
        return least >= _LEAST_LOOP_OHMS and ohms < least / _COLLAPSE

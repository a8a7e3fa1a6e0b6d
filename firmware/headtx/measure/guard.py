"""Quick samples after a conversion, to show what it has averaged away.

A conversion lasts some 40 ms. A short or a poor contact of 3 ms within it passes every lead check, and leaves a value
that is tens of kelvin off. Its mark is a mean that does not lie between the levels before and after it.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.measure.plan import FrontEnd, Plan, Task
    from headtx.sensors.curve import Curve

SOUND, DOUBTFUL, SPOILT = range(3)

_QUICK_NOISE = 12  # times that of a conversion
_WARY_READINGS = 10  # after a spoilt one, in which each is looked at
_EVERY = 16  # readings, when nothing has jumped
_SAMPLES = 5
_APART_MS = 3  # so that no three samples of mains hum agree
_HUM_SHARE = 0.02  # of the swing at which an input clips: so large a difference is worth more samples
_SPREADS = 8  # on a ramp, a conversion lags the samples by less than this many times their spread


class Guard:
    def __init__(self, front_end: "FrontEnd", plan: "Plan", curve: "Curve", clock: "Clock") -> None:
        self._front_end = front_end
        self._plan = plan
        self._curve = curve
        self._clock = clock
        self._before: float | None = None
        self._wary = self._skipped = 0
        self.shift = 0.0  # from a conversion to the curve's signal: corrections, trim and junction

    def forget(self) -> None:
        self._before = None

    def look_next(self) -> None:
        self._skipped = _EVERY

    def skips(self, main: float) -> bool:
        """For a conversion that continues the last ones: True if it needs no `judge`."""
        self._skipped += 1
        if self._wary or self._skipped >= _EVERY:
            return False
        self._before = main
        return True

    def judge(self, main: float, jitter: float) -> "Task[int]":
        """At once after the conversion."""
        self._wary, self._skipped = max(self._wary - 1, 0), 0
        margin, began = _QUICK_NOISE * jitter, self._clock.now
        level = yield from self._front_end.read(self._plan.guard)
        if level is not None and self._unexplained(main, level) <= margin:
            if abs(level - main) <= margin:
                self._before = level
                return SOUND
            # It is still moving, and the next conversion will show whether to stay.
            # But hum can look the same, and so can the edge of another short.
            if not self._wary and abs(level - main) < self._plan.swing * _HUM_SHARE:
                self._before = level
                return DOUBTFUL
        # That may be hum, which the conversion has rejected. If so, no three samples will agree.
        samples = [] if level is None else [level]
        for _ in range(_SAMPLES - 1):
            if self._clock.since(began) < _APART_MS:
                yield _APART_MS - self._clock.since(began)
            began = self._clock.now
            level = yield from self._front_end.read(self._plan.guard)
            if level is not None:
                samples.append(level)
        samples.sort()
        spoilt = not samples or samples[-1] - samples[0] > self._plan.swing
        if len(samples) >= 3:
            spread, level = min((samples[n + 2] - samples[n], samples[n + 1]) for n in range(len(samples) - 2))
            spoilt = spoilt or self._unexplained(main, level) > margin + _SPREADS * spread
            if samples[1] < (self._curve.short_ohms or -1e9) - self.shift <= main:
                # A short has a flat floor, which hum has not.
                self._wary, spoilt = _WARY_READINGS, spoilt or samples[1] - samples[0] < margin / 4
        if spoilt:
            self._wary = _WARY_READINGS
            return SPOILT
        self._before = main
        return DOUBTFUL

    def _unexplained(self, main: float, level: float) -> float:
        """How far the conversion is from anything that a sensor could give on its way to `level`."""
        before = self._before
        if before is None or not self._curve.signal_low <= level + self.shift <= self._curve.signal_high:
            before = level
        return max(min(before, level) - main, main - max(before, level))

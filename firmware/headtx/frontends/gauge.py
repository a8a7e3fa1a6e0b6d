"""The rule for believing a conversion.

A conversion is the mean of some 40 ms. A short or a poor contact of 1 ms within it is gone before the leads are
checked, and leaves a mean that is many kelvin off. Quick samples show that, as none of them is near such a mean. So:

    A conversion is believed when it lies on one straight line with another conversion and with quick samples.

The other is the last one that was believed, if the new one continues it. If not, a further one is made at once.
"""

from headtx.frontends.circuit import POOR_CONTACT
from headtx.frontends.hum import MAINS_HZ, Fit, closest_three
from headtx.frontends.interface import HUM, OPEN, RANGE, UNCONFIRMED, Fault
from headtx.frontends.track import Track

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock, Stamp
    from headtx.frontends.circuit import Circuit
    from headtx.frontends.interface import Task
    from headtx.frontends.plan import Quantity
    from headtx.frontends.track import Point

_BEND_SHARE = 0.2  # of a line's rise: how far a real signal may curve away from it
_TRIES = 2
_LAG_US = 10000  # how far a point's time may be off

# Between the quick samples of a burst. They are uneven, so that no chatter keeps in step with them.
_WAITS_MS = (1, 1, 2, 1, 3, 1, 2, 3, 1, 2, 1)
_SHORT_BURST = 3  # samples; enough if they show no hum
_MISFIT_SHARE = 0.1  # of the hum: what a sine may leave unexplained. Chatter's square wave leaves a third
_CLIPPED_MISFIT_SHARE = 0.25
_CLEARLY = 2  # times better: how another frequency must fit
_CLIPPED_HUM_MV = 20  # no input clips less
_PEAK = 1.25  # times the hum: how far it may move one quick sample
_FLAT_SHARE = 0.01  # of the hum: three samples this close are the flat top of chatter


class Gauge:
    """Measures one quantity. Its tasks raise Fault, and leave the last lead check to the caller."""

    def __init__(self, circuit: "Circuit", quantity: "Quantity", mains_hz: int, clock: "Clock") -> None:
        self.track = Track(clock)  # what has been believed
        self.steady = False  # the last conversion was level with its quick samples
        self.jumped = True  # it did not continue the one before
        self.hum, self.hum_hz = 0.0, mains_hz  # its amplitude, as last measured
        self.noise = quantity.noise
        self._circuit = circuit
        self._quantity = quantity
        self._clock = clock
        self._hum_is_known = True

    @property
    def leak(self) -> float:
        """What the hum leaves in a conversion."""
        return self.hum * self.noise.leaks[self.hum_hz]

    def jitter(self, value: float) -> float:
        return self.noise.jitter + self.noise.share * abs(value) + 2 * self.leak

    def measure(self) -> "Task[None]":
        """Add one believed conversion to `track`."""
        first = yield from self._convert()
        sample = yield from self._circuit.point(self._quantity.quick)
        self.jumped = not self.track.continues(first, self.jitter(first[1]))
        if self._hum_is_known and not self.jumped:
            change = abs(first[1] - self.track.value)
            if abs(sample[1] - first[1]) <= self._margin(first[1]) + _PEAK * self.hum + change:
                self.steady = change <= self.jitter(first[1])
                self.track.add(first)
                return
            self.doubt_hum()
        yield from self._confirm(first, sample)

    def holds(self) -> "Task[bool]":
        """One quick sample: is the quantity still on its track?"""
        stamp, value = yield from self._circuit.point(self._quantity.quick)
        lag = abs(self.track.per_us) * _LAG_US
        if abs(value - self.at(stamp)) <= self._margin(value) + _PEAK * self.hum + lag:
            return True
        self.doubt_hum()
        return False

    @property
    def moving(self) -> bool:
        return abs(self.track.change) > self.jitter(self.track.value)

    def at(self, stamp: "Stamp") -> float:
        return self.track.at(stamp) if self.moving else self.track.value

    def doubt_hum(self) -> None:
        """Measure it again with the next conversion."""
        self._hum_is_known = False

    def _confirm(self, first: "Point", sample: "Point") -> "Task[None]":
        for _ in range(_TRIES):
            between = yield from self._burst(sample, bool(self.hum) or not self._hum_is_known)
            yield from self._circuit.check()
            second = yield from self._convert()
            sample = yield from self._circuit.point(self._quantity.quick)
            sloping, level = Track(self._clock, first, second), Track(self._clock, second)
            self.steady = self._bears_out(level, between, sample)
            if self._bears_out(sloping, between, sample):
                self.track = sloping
                return
            if self.steady and self.track.continues(second, self.jitter(second[1])):
                raise Fault(OPEN, POOR_CONTACT)  # the first conversion stands alone
            if self.steady:
                self.track = level
                return
            self.doubt_hum()
            first = second
        yield from self._circuit.check()
        raise Fault(UNCONFIRMED, "")

    def _bears_out(self, line: Track, between: "list[Point]", after: "Point") -> bool:
        if not between:
            return False
        margin = self._margin(line.value) + _BEND_SHARE * abs(line.change)
        return line.passes(between, margin + _MISFIT_SHARE * self.hum) and line.passes(
            [after], margin + _PEAK * self.hum
        )

    def _convert(self) -> "Task[Point]":
        point = yield from self._circuit.point(self._quantity.slow)
        if point[1] != point[1]:
            yield from self._burst((yield from self._circuit.point(self._quantity.quick)), True)
            yield from self._circuit.probe()
            raise Fault(RANGE, "beyond what the input can measure")
        return point

    def _burst(self, sample: "Point", long: bool) -> "Task[list[Point]]":
        """Quick samples without their hum; none if they are not a straight line and a sine."""
        samples = [sample]
        for wait_ms in _WAITS_MS:
            if len(samples) == _SHORT_BURST and not long and self._straight(samples):
                return samples
            yield wait_ms
            samples.append((yield from self._circuit.point(self._quantity.quick)))
        return (yield from self._without_hum(samples))

    def _straight(self, samples: "list[Point]") -> bool:
        return Track(self._clock, samples[0], samples[-1]).passes(samples, self._margin(samples[0][1]))

    def _without_hum(self, samples: "list[Point]") -> "Task[list[Point]]":
        clock, noise = self._clock, self.noise
        measured = [point for point in samples if point[1] == point[1]]
        if len(measured) < len(samples) // 2:
            return []
        micros = [clock.between(samples[0][0], stamp) for stamp, _ in measured]
        middle = sum(micros) // len(micros)
        seconds, values, fits = [(us - middle) / 1e6 for us in micros], [value for _, value in measured], []
        for hz in MAINS_HZ:
            yield 1
            fits.append(Fit(seconds, values, hz))
        fit = min(fits, key=lambda fit: fit.misfit * (1 if fit.hz == self.hum_hz else _CLEARLY))
        millivolts, margin = fit.amplitude / noise.per_mv, self._margin(fit.level)
        if millivolts > noise.most_hum_mv or len(measured) < len(samples):
            if millivolts > _CLIPPED_HUM_MV and fit.misfit < _CLIPPED_MISFIT_SHARE * fit.amplitude:
                raise Fault(HUM, f"more at {fit.hz} Hz than the input can take; shield the cable, and check mains_hz")
            return []
        if fit.misfit > margin / 3 + _MISFIT_SHARE * (fit.amplitude + abs(fit.rise) / 2):
            return []
        if fit.amplitude > margin + 2 * self.hum and closest_three(values) < _FLAT_SHARE * fit.amplitude:
            return []
        self.hum, self.hum_hz = (fit.amplitude, fit.hz) if fit.amplitude > noise.quick / 4 else (0.0, self.hum_hz)
        self._hum_is_known = True
        return [(clock.add(samples[0][0], middle), fit.level)]

    def _margin(self, value: float) -> float:
        """Between a conversion and a quick sample of the same signal, but for the hum in that sample."""
        return self.noise.quick + 2 * self.noise.share * abs(value) + self.leak

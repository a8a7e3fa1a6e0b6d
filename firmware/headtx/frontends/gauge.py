"""The rule for believing a conversion.

A conversion is the mean of some 40 ms. A short or a poor contact of 1 ms within it is gone before the leads are
checked, and leaves a mean that is many kelvin off. Quick samples show that, as none of them is near such a mean. So:

    A conversion is believed when it lies on one straight line with another conversion and with quick samples.

The other is the last one that was believed, if the new one continues it. If not, a further one is made at once.
"""

from headtx.frontends.burst import Burst
from headtx.frontends.circuit import POOR_CONTACT
from headtx.frontends.interface import OPEN, RANGE, UNCONFIRMED, Fault
from headtx.frontends.track import Track

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock, Stamp
    from headtx.frontends.circuit import Circuit
    from headtx.frontends.interface import Task
    from headtx.frontends.plan import Quantity
    from headtx.frontends.track import Point

_TRIES = 5  # enough to get past the bends of a quench
_BEND_SHARE = 0.2  # of a line's rise: how far a real signal may curve away from it
_SLOPE_SHARE = 0.6  # and how far its slope may differ
_PEAK = 1.25  # times the hum: how far that may move one quick sample
_LAG_US = 10000  # how far a point's time may be off


class Gauge:
    """Measures one quantity. Its tasks raise Fault, and leave the last lead check to the caller."""

    def __init__(self, circuit: "Circuit", quantity: "Quantity", mains_hz: int, clock: "Clock") -> None:
        self.track = Track(clock)  # what has been believed
        self.burst = Burst(circuit, quantity, mains_hz, clock)
        self.noise = quantity.noise
        # Of the last conversion that was believed:
        self.steady = False  # the signal stood still
        self.jumped_at: Stamp = None  # None if it continued the one before; else when its new line was first seen
        self._circuit = circuit
        self._quantity = quantity
        self._clock = clock

    @property
    def leak(self) -> float:
        """What the hum leaves in a conversion."""
        return self.burst.hum * self.noise.leaks[self.burst.hz]

    @property
    def moving(self) -> bool:
        return abs(self.track.change) > self._jitter(self.track.value)

    def at(self, stamp: "Stamp") -> float:
        return self.track.at(stamp) if self.moving else self.track.value

    def measure(self, tries: int = _TRIES) -> "Task[None]":
        """Add one believed conversion to `track`."""
        first = yield from self._convert()
        sample = yield from self._circuit.point(self._quantity.quick)
        if self.burst.hum_is_known and self.track.continues(first, self._jitter(first[1])):
            change = abs(first[1] - self.track.value)
            if self._explains(sample, first[1], change):
                self.steady = change <= self._jitter(first[1]) + self._margin(first[1])
                self.jumped_at = None
                self.track.add(first)
                return
        yield from self._confirm(first, sample, tries)

    def holds(self) -> "Task[bool]":
        """One quick sample: is the quantity still on its track?"""
        sample = yield from self._circuit.point(self._quantity.quick)
        return self._explains(sample, self.at(sample[0]), abs(self.track.per_us) * _LAG_US)

    def _confirm(self, first: "Point", sample: "Point", tries: int) -> "Task[None]":
        for _ in range(tries):
            began = sample[0]
            between = yield from self.burst.line(sample, self._margin(first[1]))
            yield from self._circuit.check()
            second = yield from self._convert()
            sample = yield from self._circuit.point(self._quantity.quick)
            sloping, level = Track(self._clock, first, second), Track(self._clock, second)
            self.steady = self._bears_out(level, between, sample)
            if self._bears_out(sloping, between, sample):
                self.track, self.jumped_at = sloping, first[0]
                return
            if self.steady and self.track.continues(second, self._jitter(second[1])):
                raise Fault(OPEN, POOR_CONTACT)  # the first conversion stands alone
            if self.steady:
                self.track, self.jumped_at = level, began  # a step came during the first
                return
            self.burst.hum_is_known, first = False, second
        yield from self._circuit.check()
        raise Fault(UNCONFIRMED, "")

    def _bears_out(self, line: Track, between: Track | None, after: "Point") -> bool:
        """The burst between two conversions lies on their line and runs along it, and so does a sample after them."""
        if between is None or self._is_shorted(after, line.value):
            return False
        margin, bend = self._margin(line.value), _BEND_SHARE * abs(line.change)
        middle = self._clock.add(between.stamp, -between.span_us // 2)
        rise = line.per_us * between.span_us
        return (
            abs(between.at(middle) - line.at(middle)) <= margin + bend + self.burst.misfit
            and abs(between.change - rise) <= 1.5 * margin + _SLOPE_SHARE * abs(rise) + 4 * self.burst.misfit
            and line.passes([after], margin + bend + _PEAK * self.burst.hum)
        )

    def _explains(self, sample: "Point", value: float, slack: float) -> bool:
        """If not, there may be new hum."""
        explained = abs(sample[1] - value) <= self._margin(value) + _PEAK * self.burst.hum + slack
        self.burst.hum_is_known = self.burst.hum_is_known and explained
        return explained and not self._is_shorted(sample, value)

    def _is_shorted(self, sample: "Point", value: float) -> bool:
        """A short reads zero, which could pass for the end of a fall, or for a trough of hum."""
        return abs(sample[1]) <= self.noise.quick < abs(value) - self._margin(value)

    def _convert(self) -> "Task[Point]":
        point = yield from self._circuit.point(self._quantity.slow)
        if point[1] != point[1]:
            yield from self._circuit.probe()
            yield from self.burst.refuse_clipping_hum()
            raise Fault(RANGE, "beyond what the input can measure")
        return point

    def _jitter(self, value: float) -> float:
        """Between two conversions of the same signal."""
        return self.noise.jitter + self.noise.share * abs(value) + 2 * self.leak

    def _margin(self, value: float) -> float:
        """Between a conversion and a quick sample of the same signal, but for the hum in that sample."""
        return self.noise.quick + 2 * self.noise.share * abs(value) + self.leak

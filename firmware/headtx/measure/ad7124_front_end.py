"""Runs the measurement steps of the two-input AD7124-8 front end, and keeps the converter calibrated.

One current flows through the sensor, its input's switch and the reference resistor, so ohms are a plain ratio.
docs/hardware.md shows the circuit, and ad7124_plans.py chooses the steps.
"""

from headtx.drivers import ad7124
from headtx.drivers.errors import ChipError
from headtx.measure import ad7124_plans
from headtx.measure.ad7124_plans import FULL_SCALE, RETURN, SETTLE_MS, Range, Step

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.drivers.ad7124 import AD7124
    from headtx.measure.ad7124_plans import Probe
    from headtx.measure.plan import Plan, Task
    from headtx.sensors.curve import Curve

_JUNCTION_LOW_C, _JUNCTION_HIGH_C = -58, 128
_GAINS_AGREE = 2e-4
_WORST_GAIN_ERROR = 0.02
_WORST_OFFSET = 0.001  # of full scale
_FOLLOW = 0.25  # of a recalibration's change; the rest is taken for its noise

# Around the sensor and straight into the reference resistor: without a current there would be no reference.
# Calibrations use that pin for both inputs too, because it is at mid-supply whatever is wrong with any sensor.
_BYPASS = ad7124.drive(250, (RETURN,), 0)


class AD7124FrontEnd:
    INPUTS = 2

    def __init__(self, adc: "AD7124", reference_ohms: float) -> None:
        self._adc = adc
        self.start = adc.start
        self.reference_ohms = reference_ohms
        self.ranges: list[Range] = []
        self._upkeep_turn = 0
        self._junction, self._pt1000 = ad7124_plans.junction(self.ranges, reference_ohms)

    def plan(self, index: int, signal: str, curve: "Curve", wires: int, filter: str, mains_hz: int) -> "Plan":
        planner = ad7124_plans.Planner(self.ranges, self.reference_ohms, index)
        return ad7124_plans.plan(planner, signal, curve, wires, filter, mains_hz)

    def read(self, step: Step) -> "Task[float | None]":
        span, adc = step.span, self._adc
        if not span.ready:
            yield from self._calibrate(span)
        # A calibration between the two would leave the current unsettled.
        if step.current and not step.current.span.ready:
            yield from self._calibrate(step.current.span)
        counts = yield from adc.convert(step.conversion, step.settle_ms, step.verify)
        if not adc.in_range:
            return None
        value = (counts - span.offset) * span.trim * step.per_count
        if step.current:
            milliamps = yield from self.read(step.current)
            if milliamps is None or milliamps < 0.02:
                return None
            value /= milliamps
        return value - step.less if step.less else value

    def conducts(self, probe: "Probe") -> "Task[bool]":
        if (yield from self._adc.convert(probe[0], probe[1], False)) > probe[2]:
            return True
        # Before blaming the sensor.
        self._adc.verify()
        return False

    def junction(self) -> "Task[float | None]":
        ohms = yield from self.read(self._junction)
        celsius = None if ohms is None else self._pt1000.value(ohms)
        return celsius if celsius is not None and _JUNCTION_LOW_C <= celsius <= _JUNCTION_HIGH_C else None

    def upkeep(self) -> "Task[None]":
        ranges = [span for span in self.ranges if span.ready]
        if not ranges:
            return
        self._upkeep_turn = (self._upkeep_turn + 1) % (2 * len(ranges))
        span = ranges[self._upkeep_turn // 2]
        if self._upkeep_turn % 2 and span.gain > 1:
            span.trim += ((yield from self._trim(span, span.trim)) - span.trim) * _FOLLOW
        else:
            span.offset += ((yield from self._offset(span)) - span.offset) * _FOLLOW

    def _calibrate(self, span: Range) -> "Task[None]":
        # Gain 1 is trimmed at the factory.
        if span.gain > 1:
            span.trim = yield from self._trim(span, 0.0)
        span.offset = yield from self._offset(span)
        span.ready = True

    def _trim(self, span: Range, last: float) -> "Task[float]":
        """No read-back can prove a calibration's result, so it counts only if it agrees with the one before."""
        for _ in range(3):
            trim = 1 + (yield from self._adc.gain_error(_BYPASS, RETURN, span.gain, span.internal))
            if abs(trim - last) < _GAINS_AGREE and abs(trim - 1) < _WORST_GAIN_ERROR:
                return trim
            last = trim
        raise ChipError("its gain calibration does not repeat, or is far off")

    def _offset(self, span: Range) -> "Task[float]":
        shorted = ad7124.conversion(_BYPASS, (RETURN, RETURN), span.gain, span.internal, ad7124.POST_25_SPS)
        counts = yield from self._adc.convert(shorted, SETTLE_MS, True)
        if not self._adc.in_range or abs(counts) > _WORST_OFFSET * FULL_SCALE:
            raise ChipError("it does not read zero with its input shorted")
        return counts

"""The measurement steps of the two-input AD7124-8 front end; docs/hardware.md shows its circuit.

One current flows through the sensor, its input's switch and the reference resistor, so ohms are a plain ratio.
"""

from headtx.drivers import ad7124
from headtx.drivers.ad7124 import AD7124, Conversion, Drive
from headtx.drivers.errors import ChipError
from headtx.measure.plan import Plan
from headtx.sensors import catalog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.measure.plan import Task
    from headtx.sensors.curve import Curve

_DRIVE_PINS = (0, 1)
_SENSE_PINS = ((6, 7, 8, 9), (10, 11, 12, 13))
_JUNCTION_DRIVE, _JUNCTION_SENSE = 2, 3
_RETURN, _LOW = 14, 15  # the two ends of the reference resistor

_FULL_SCALE = 1 << 23
_INTERNAL_MV = 2500
_FILTER_OHMS = 1000
_LEADS_OHMS = 100
_JUNCTION_MV = 6  # the most that the terminals' temperature adds to a thermocouple's signal
_HEADROOM = 0.95
_THERMISTOR_OHMS = 45000  # the current source runs out of voltage

_SETTLE_MS = 6
_PROBE_SETTLE_MS = 3
_THERMISTOR_SETTLE_MS = 25
_FAST = ad7124.SINC4_4800_SPS
_BACKGROUND = ad7124.POST_25_SPS

_JUNCTION_LOW_C, _JUNCTION_HIGH_C = -58, 128
_GAINS_AGREE = 2e-4
_WORST_GAIN_ERROR = 0.02
_WORST_OFFSET = 0.001  # of full scale
_FOLLOW = 0.25  # of a recalibration's change; the rest is taken for its noise

# Around the sensor and straight into the reference resistor: without a current there would be no reference.
# Calibrations use that pin for both inputs too, because it is at mid-supply whatever is wrong with any sensor.
_BYPASS = Drive(250, _RETURN, 0)


class _Range:
    """One gain against one reference, and its calibration."""

    def __init__(self, gain: int, internal: bool) -> None:
        self.gain = gain
        self.internal = internal
        self.ready = False
        self.trim = 1.0
        self.offset = 0.0


class _Step:
    def __init__(self, conversion: Conversion, span: _Range, per_count: float, settle_ms: int) -> None:
        self.conversion = conversion
        self.span = span
        self.per_count = per_count
        self.settle_ms = settle_ms
        self.less = 0.0  # a resistor of the board's that the reading includes
        self.current: _Step | None = None  # for a reading in mV: the step that gives the mA behind it


class _Probe:
    def __init__(self, drive: Drive, counts: int) -> None:
        self.conversion = Conversion(drive, (_RETURN, _LOW), 2, True, _FAST)
        self.counts = counts


def _filter(name: str, mains_hz: int) -> tuple[int, int]:
    if name == "fast":
        return ad7124.AVERAGE_50_HZ if mains_hz == 50 else ad7124.AVERAGE_60_HZ
    return ad7124.POST_20_SPS if name == "precise" else ad7124.POST_25_SPS


def _gain(largest: float, full_scale: float) -> int:
    """The highest that leaves headroom; 0 if none does."""
    gain = 32
    while gain and largest * gain > full_scale * _HEADROOM:
        gain //= 2
    return gain


class AD7124FrontEnd:
    INPUTS = 2

    def __init__(self, adc: AD7124, reference_ohms: float) -> None:
        self._adc = adc
        self._reference_ohms = reference_ohms
        self._ranges: list[_Range] = []
        self._upkeep_turn = 0
        self._pt1000 = catalog.curve(catalog.find("Pt1000"))
        self._junction = self._ohms(Drive(250, _JUNCTION_DRIVE, 0), (_JUNCTION_SENSE, _RETURN), 2, _BACKGROUND)

    def start(self) -> "Task[None]":
        return self._adc.start()

    def plan(self, index: int, signal: str, curve: "Curve", wires: int, filter: str, mains_hz: int) -> Plan:
        slow = _filter(filter, mains_hz)
        if signal == catalog.VOLTAGE:
            plan = self._voltage_plan(index, max(curve.signal_high, -curve.signal_low), slow)
        else:
            plan = self._resistance_plan(index, curve.signal_high, wires, slow)
        plan.touch = self._probe(_DRIVE_PINS[index], 2 >> index, 20)
        plan.leak = self._probe(_SENSE_PINS[index][3], 0, 20)
        return plan

    def prepare(self, plan: Plan) -> "Task[None]":
        for step in (plan.main, plan.main.current, self._junction):
            if step and not step.span.ready:
                yield from self._calibrate(step.span)

    def read(self, step: _Step) -> "Task[float | None]":
        span = step.span
        if not span.ready:
            yield from self._calibrate(span)
        counts = yield from self._adc.convert(step.conversion, step.settle_ms, True)
        if not self._adc.in_range:
            return None
        value = (counts - span.offset) * span.trim * step.per_count
        if step.current:
            milliamps = yield from self.read(step.current)
            if milliamps is None or milliamps < 0.02:
                return None
            value /= milliamps
        return value - step.less

    def conducts(self, probe: _Probe) -> "Task[bool]":
        if (yield from self._adc.convert(probe.conversion, _PROBE_SETTLE_MS, False)) > probe.counts:
            return True
        # Before blaming the sensor.
        self._adc.verify(probe.conversion)
        return False

    def junction(self) -> "Task[float | None]":
        ohms = yield from self.read(self._junction)
        celsius = None if ohms is None else self._pt1000.value(ohms)
        return celsius if celsius is not None and _JUNCTION_LOW_C <= celsius <= _JUNCTION_HIGH_C else None

    def upkeep(self) -> "Task[None]":
        ranges = [span for span in self._ranges if span.ready]
        if not ranges:
            return
        self._upkeep_turn = (self._upkeep_turn + 1) % (2 * len(ranges))
        span = ranges[self._upkeep_turn // 2]
        if self._upkeep_turn % 2 and span.gain > 1:
            span.trim += ((yield from self._trim(span, span.trim)) - span.trim) * _FOLLOW
        else:
            span.offset += ((yield from self._offset(span)) - span.offset) * _FOLLOW

    def _voltage_plan(self, index: int, largest_mv: float, slow: tuple[int, int]) -> Plan:
        drive_pin, (s1, _, _, s4), switch = _DRIVE_PINS[index], _SENSE_PINS[index], 1 << index
        gain = _gain(largest_mv + _JUNCTION_MV, _INTERNAL_MV)
        floating = Drive(0, 0, 0, bias_pin=drive_pin)
        # This probe fails above 8 kohm or so, beyond which the converter's input current would spoil the reading.
        probes = (self._probe(drive_pin, switch, 200),)
        plan = Plan(self._mv(floating, (s1, s4), gain, slow), self._mv(floating, (s1, s4), gain, _FAST, 0), probes)
        plan.range = f"mV.{gain}"
        plan.loop = (
            self._ohms(Drive(250, drive_pin, switch), (s1, s4), 1, _BACKGROUND),
            self._ohms(Drive(250, _RETURN, switch), (s1, s4), 1, _BACKGROUND),
        )
        return plan

    def _resistance_plan(self, index: int, largest_ohms: float, wires: int, slow: tuple[int, int]) -> Plan:
        drive_pin, (s1, s2, s3, s4), switch = _DRIVE_PINS[index], _SENSE_PINS[index], 1 << index
        gain = _gain(largest_ohms + _LEADS_OHMS, self._reference_ohms)
        thermistor = not gain
        settle_ms = _THERMISTOR_SETTLE_MS if thermistor else _SETTLE_MS

        def ohms(source: int, pins: tuple[int, int], gain: int, filter: tuple[int, int], settle_ms: int) -> _Step:
            if thermistor:
                return self._high_ohms(source, switch, pins, filter, settle_ms)
            return self._ohms(Drive(250, source, switch), pins, gain, filter, settle_ms)

        def lead(terminal: int, source: int, pins: tuple[int, int]) -> tuple[int, _Step, float]:
            step = ohms(source, pins, 2, _BACKGROUND, settle_ms)
            if source == drive_pin:
                return terminal, step, 0.5
            step.less = _FILTER_OHMS
            return terminal, step, 2

        pins = {2: (s1, s4), 3: (s1, s3), 4: (s2, s3)}[wires]
        sources = {2: (drive_pin,), 3: (drive_pin, s3), 4: (drive_pin, s2, s3)}[wires]
        plan = Plan(
            ohms(drive_pin, pins, gain, slow, settle_ms),
            ohms(drive_pin, pins, gain, _FAST, 0),
            tuple(self._probe(pin, switch, 2 if thermistor and pin != s3 else 100) for pin in sources),
        )
        plan.corrections = (ohms(_RETURN, pins, gain, slow, settle_ms),)
        if wires == 3:
            plan.corrections = (ohms(drive_pin, (s3, s4), gain, slow, _SETTLE_MS),) + plan.corrections
        if wires >= 3:
            plan.leads = (lead(3, s3, (s3, s1)), lead(4, drive_pin, (s3, s4)))
        if wires == 4:
            plan.leads = (lead(1, drive_pin, (s1, s2)), lead(2, s2, (s2, s1))) + plan.leads
        plan.range = "ohm." + str(gain or "high")
        if thermistor:
            plan.highest = _THERMISTOR_OHMS
        return plan

    def _range(self, gain: int, internal: bool) -> _Range:
        for span in self._ranges:
            if (span.gain, span.internal) == (gain, internal):
                return span
        self._ranges.append(_Range(gain, internal))
        return self._ranges[-1]

    def _ohms(
        self, drive: Drive, pins: tuple[int, int], gain: int, filter: tuple[int, int], settle_ms: int = _SETTLE_MS
    ) -> _Step:
        per_count = self._reference_ohms / (gain * _FULL_SCALE)
        return _Step(Conversion(drive, pins, gain, False, filter), self._range(gain, False), per_count, settle_ms)

    def _mv(
        self, drive: Drive, pins: tuple[int, int], gain: int, filter: tuple[int, int], settle_ms: int = _SETTLE_MS
    ) -> _Step:
        per_count = _INTERNAL_MV / (gain * _FULL_SCALE)
        return _Step(Conversion(drive, pins, gain, True, filter), self._range(gain, True), per_count, settle_ms)

    def _high_ohms(
        self, source: int, switch: int, pins: tuple[int, int], filter: tuple[int, int], settle_ms: int
    ) -> _Step:
        """50 µA makes too small a reference, so the voltage and the current are measured one after the other."""
        drive = Drive(50, source, switch)
        step = self._mv(drive, pins, 1, filter, settle_ms)
        if source == _RETURN:
            # This pin cannot sense the current that it carries; the nominal one will do for a thermal EMF.
            step.per_count /= 0.05
        else:
            step.current = self._mv(drive, (_RETURN, _LOW), 8, _FAST, 0)
            step.current.per_count /= self._reference_ohms
        return step

    def _probe(self, pin: int, switches: int, least_microamps: float) -> _Probe:
        millivolts = least_microamps * self._reference_ohms / 1000
        return _Probe(Drive(250, pin, switches), int(millivolts * 2 / _INTERNAL_MV * _FULL_SCALE))

    def _calibrate(self, span: _Range) -> "Task[None]":
        # Gain 1 is trimmed at the factory.
        if span.gain > 1:
            span.trim = yield from self._trim(span, 0.0)
        span.offset = yield from self._offset(span)
        span.ready = True

    def _trim(self, span: _Range, last: float) -> "Task[float]":
        """No read-back can prove a calibration's result, so it counts only if it agrees with the one before."""
        for _ in range(3):
            trim = 1 + (yield from self._adc.gain_error(_BYPASS, _RETURN, span.gain, span.internal))
            if abs(trim - last) < _GAINS_AGREE and abs(trim - 1) < _WORST_GAIN_ERROR:
                return trim
            last = trim
        raise ChipError("its gain calibration does not repeat, or is far off")

    def _offset(self, span: _Range) -> "Task[float]":
        shorted = Conversion(_BYPASS, (_RETURN, _RETURN), span.gain, span.internal, _BACKGROUND)
        counts = yield from self._adc.convert(shorted, _SETTLE_MS, True)
        if not self._adc.in_range or abs(counts) > _WORST_OFFSET * _FULL_SCALE:
            raise ChipError("it does not read zero with its input shorted")
        return counts

"""One checked reading of one sensor: probes, conversions, corrections and the curve."""

from headtx.sensors import catalog
from headtx.settings.rules import is_thermocouple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from headtx.calibration.trim import Trims
    from headtx.clock import Clock, Stamp
    from headtx.measure.plan import FrontEnd, Task
    from headtx.sensors.curve import Curve
    from headtx.settings.values import Settings

# A correction that moved by more than this between two readings may have moved during one: about 0.03 K.
_STEADY_SHARE = 1e-4
_STEADY_OHMS = 0.001
_STEADY_JUNCTION_K = 0.05

# Which probes conduct, the first as bit 0, by the number of probes.
_BREAKS = {
    1: {0: "lead 1, lead 4 or the element"},
    2: {0: "lead 4, or no sensor", 1: "lead 3", 2: "lead 1 or the element"},
    3: {
        0: "lead 4, or no sensor",
        1: "leads 2 and 3",
        2: "leads 1 and 3",
        3: "lead 3",
        4: "the element, or leads 1 and 2",
        5: "lead 2",
        6: "lead 1",
    },
}


class SensorFault(Exception):
    """args: the kind (`open`, `short`, `range` or `junction`) and a detail for people."""


class _Correction:
    """Something measured just after the sensor, and wanted for the moment when the sensor was measured."""

    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._last: tuple[float, Stamp] | None = None
        self.change = 0.0

    def forget(self) -> None:
        self._last = None

    def at(self, moment: "Stamp", value: float) -> float:
        """Interpolating cancels a steady ramp, such as a cable or the terminals warming up."""
        last, self._last = self._last, (value, self._clock.now)
        self.change = 0.0 if last is None else value - last[0]
        if last is None:
            return value
        return value - self.change * self._clock.since(moment) / max(self._clock.since(last[1]), 1)


class Reader:
    def __init__(
        self,
        number: int,
        sensor: catalog.SensorType,
        curve: "Curve",
        settings: "Settings",
        front_end: "FrontEnd",
        trims: "Trims",
        clock: "Clock",
        junction: "Callable[[], Task[float | None]]",
    ) -> None:
        """`junction` gives the cold junction's °C, if this is a thermocouple."""
        name = f"sensor{number}."
        wires = settings[name + "wires"]
        self.sensor = sensor
        self.curve = curve
        self.plan = front_end.plan(
            number - 1, sensor.signal, self.curve, wires, settings["filter"], settings["mains_hz"]
        )
        self._front_end = front_end
        self._clock = clock
        self._lead_ohms = settings[name + "lead_ohms"] if sensor.signal == catalog.RESISTANCE and wires == 2 else 0.0
        self._junction = junction if is_thermocouple(sensor) else None
        self._corrections = [_Correction(clock) for _ in self.plan.corrections]
        self._junction_correction = _Correction(clock)
        self.raw: float | None = None  # ohms or mV at the sensor, whether or not they are in range
        self.junction_mv = 0.0
        self._input_trim, self._sensor_trim = trims[self.plan.range], trims[name[:-1]]
        self.untrimmed_signal = self.untrimmed_value = 0.0  # what those two were last given
        self.doubtful = False  # something changed during the last reading

    def forget(self) -> None:
        self._junction_correction.forget()
        for correction in self._corrections:
            correction.forget()

    def read(self) -> "Task[float]":
        """°C, or plain ohms or mV; or SensorFault."""
        front_end, plan = self._front_end, self.plan
        # An open sense lead keeps a believable voltage on its filter capacitor, so every conversion stands between
        # two probes. They are under 80 ms apart: an opening that long cannot hide between them.
        yield from self.probe()
        main = yield from front_end.read(plan.main)
        moment = self._clock.now
        guard = yield from front_end.read(plan.guard)
        yield from self.probe()
        if main is None:
            raise self._beyond()
        self.doubtful = False
        signal = main
        for index, step in enumerate(plan.corrections):
            ohms = yield from front_end.read(step)
            yield from self.probe()
            if ohms is None:
                raise self._beyond()
            correction = self._corrections[index]
            signal -= correction.at(moment, ohms)
            if abs(correction.change) > abs(signal) * _STEADY_SHARE + _STEADY_OHMS:
                self.doubtful = True
        self.untrimmed_signal = signal - self._lead_ohms
        signal = self.raw = self._input_trim.apply(self.untrimmed_signal)
        if self._junction:
            signal += self._compensation(moment, (yield from self._junction()))
        # A short that begins in mid-conversion gives a value between right and wrong. Only the guard shows it.
        if guard is None or not self.curve.signal_low <= signal + guard - main <= self.curve.signal_high:
            self.doubtful = True
        return self._value(signal)

    def probe(self) -> "Task[None]":
        """SensorFault unless every lead conducts."""
        probes = self.plan.probes
        conducting = 0
        for index, probe in enumerate(probes):
            if (yield from self._front_end.conducts(probe)):
                conducting |= 1 << index
        if conducting != (1 << len(probes)) - 1:
            self.raw = None
            raise SensorFault("open", _BREAKS[len(probes)][conducting])

    def _beyond(self) -> SensorFault:
        self.raw = None
        return SensorFault("range", "beyond what the input can measure")

    def _compensation(self, moment: "Stamp", celsius: float | None) -> float:
        millivolts = None
        if celsius is not None:
            millivolts = self.curve.junction_mv(self._junction_correction.at(moment, celsius))
        if millivolts is None:
            raise SensorFault("junction", "")
        if abs(self._junction_correction.change) > _STEADY_JUNCTION_K:
            self.doubtful = True
        self.junction_mv = millivolts
        return millivolts

    def _value(self, signal: float) -> float:
        curve = self.curve
        value = curve.value(signal) if signal <= self.plan.highest else None
        if value is not None:
            self.untrimmed_value = value
            return self._sensor_trim.apply(value)
        if curve.short_ohms is not None and signal < curve.short_ohms:
            raise SensorFault("short", "")
        raise SensorFault("range", "below range" if signal < curve.signal_low else "above range")

"""One checked reading of one sensor: the conversion, its lead checks, the corrections and the curve.

A reading that continues the last ones needs only its lead check. One that jumps may be the process, or a fault that
came or went during it, or a changed lead or thermal EMF; so it gets every other check as well.
"""

from headtx.measure.guard import SOUND, SPOILT, Guard
from headtx.sensors.curve import RESISTANCE, is_thermocouple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from headtx.calibration.trim import Trims
    from headtx.clock import Clock, Stamp
    from headtx.measure.plan import FrontEnd, Step, Task
    from headtx.sensors.curve import Curve, SensorType
    from headtx.settings.values import Settings

POOR_CONTACT = "a poor contact, brief shorts or heavy hum"

_STEADY_JUNCTION_K = 0.05
_RAMP_SHARE = 0.15  # of a ramp's rise: a reading's time is known only so well
_VOUCH_MS = 75  # an opening of 80 ms cannot hide between two lead checks this close
_REFRESH_MS = 1200  # one correction at a time

# Which probes conduct, the first as bit 0, by the number of probes.
_BREAKS = (
    ("lead 1, lead 4 or the element",),
    ("lead 4, or no sensor", "lead 3", "lead 1 or the element"),
    (
        "lead 4, or no sensor",
        "leads 2 and 3",
        "leads 1 and 3",
        "lead 3",
        "the element, or leads 1 and 2",
        "lead 2",
        "lead 1",
    ),
)


class SensorFault(Exception):
    """args: the kind (`open`, `short`, `range` or `junction`) and a detail for people."""


class _Track:
    """A quantity's last value, and how it is moving."""

    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._stamp = clock.now
        self._per_ms = 0.0
        self.value: float | None = None
        self.change = 0.0

    def add(self, value: float, moment: "Stamp") -> None:
        last, self.value = self.value, value
        self.change = 0.0 if last is None else value - last
        self._per_ms = self.change / max(self._clock.between(self._stamp, moment), 1)
        self._stamp = moment

    def at(self, moment: "Stamp", value: float, began: "Stamp") -> float:
        """Add what was measured since `began`, and look back. That cancels a ramp, such as a cable warming up."""
        self.add(value, self._clock.halfway(began))
        return value - self._per_ms * self._clock.between(moment, self._stamp)

    def jumps(self, value: float, moment: "Stamp", jitter: float) -> bool:
        """It neither stands still nor follows its ramp."""
        if self.value is None:
            return True
        change = value - self.value
        if abs(change) <= jitter:
            return False
        rise = self._per_ms * self._clock.between(self._stamp, moment)
        return abs(change - rise) > jitter + abs(rise) * _RAMP_SHARE


class Reader:
    def __init__(
        self,
        number: int,
        sensor: "SensorType",
        curve: "Curve",
        settings: "Settings",
        front_end: "FrontEnd",
        trims: "Trims",
        clock: "Clock",
        junction: "Callable[[], Task[float | None]]",
    ) -> None:
        """`junction` gives the cold junction's °C, if this is a thermocouple."""
        name = f"sensor{number}."
        wires, filter = settings[name + "wires"], settings["filter"]
        self.sensor = sensor
        self.curve = curve
        self.plan = front_end.plan(number - 1, sensor.signal, curve, wires, filter, settings["mains_hz"])
        self._front_end = front_end
        self._clock = clock
        self._guard = Guard(front_end, self.plan, curve, clock)
        self._hasty = filter == "fast"
        self._lead_ohms = settings[name + "lead_ohms"] if sensor.signal == RESISTANCE and wires == 2 else 0.0
        self._junction = junction if is_thermocouple(sensor) else None
        self._main, self._cold = _Track(clock), _Track(clock)
        self._corrections = [_Track(clock) for _ in self.plan.corrections]
        self._due = self._turn = 0  # a mask of the corrections to measure, and the next in rotation
        self._disturbed = False  # there has been a fault, so a first correction needs a second
        self._unsettled = False  # there has been a jump since they were measured
        self._checked = self._refreshed = clock.now
        self.raw: float | None = None  # ohms or mV at the sensor, whether or not they are in range
        self.unrest = 0.0  # how much they have lately moved from one reading to the next
        self.junction_mv = 0.0
        self._input_trim, self._sensor_trim = trims[self.plan.range], trims[name[:-1]]
        self.untrimmed_signal = self.untrimmed_value = 0.0  # what those two were last given
        self.jumped = False
        self.doubtful = False  # something changed during the last reading
        self.clean = False  # nothing did, and the quick samples agree with it

    def forget(self) -> None:
        """The corrections are measured again. Their old values stay, to show whether the new ones are spoilt."""
        self._guard.forget()
        self._main.value = self._cold.value = None
        self._disturbed = True
        self._due, self._refreshed = (1 << len(self._corrections)) - 1, self._clock.now

    def read(self) -> "Task[float]":
        """°C, or plain ohms or mV; or SensorFault."""
        front_end, plan, guard, clock = self._front_end, self.plan, self._guard, self._clock
        if self._main.value is None:
            yield from self._probe()
        # An open sense lead keeps a believable voltage on its filter capacitor, and its check charges that to another.
        # So a jump counts only between two checks; and if the first is too old, the second serves for a new try.
        for _ in (0, 1):
            checked, began = self._checked, clock.now
            converted = yield from front_end.read(plan.main)
            if converted is None:
                yield from self._probe()
                raise self._beyond()
            main, moment = converted, clock.halfway(began)
            jitter = plan.jitter + abs(main) * plan.jitter_share
            jumped = self._main.jumps(main, moment, jitter)
            verdict = SOUND if not jumped and guard.skips(main) else (yield from guard.judge(main, jitter))
            watched = (yield from front_end.read(plan.watch)) if plan.watch else 0.0
            yield from self._check()
            if verdict == SPOILT:
                raise SensorFault("open", POOR_CONTACT)
            self.doubtful = jumped and clock.since(checked) > _VOUCH_MS
            if not self.doubtful or self._main.value is None or clock.since(began) > _VOUCH_MS:
                break
        self.jumped = jumped
        self._main.add(main, moment)
        self.unrest = max(abs(self._main.change), self.unrest * 0.8)

        signal = main - self._lead_ohms
        if plan.corrections:
            self._choose_corrections(jumped, watched)
        for index, track in enumerate(self._corrections):
            if self._due >> index & 1 or track.value is None:
                began = clock.now
                ohms = yield from self.measure(plan.corrections[index])
                if ohms is None:
                    raise self._beyond()
                if track is self._corrections[-1] and abs(ohms) > plan.most_emf:
                    raise self._open(POOR_CONTACT)  # the filter's charge, behind a lead that was open throughout
                first, last_change = track.value is None, track.change
                earlier = track.at(moment, ohms, began)
                # The way back from a spoilt correction is no ramp: looking back along it would spoil this reading too.
                signal -= ohms if abs(last_change) > jitter and last_change * track.change < 0 else earlier
                if abs(track.change) > jitter or (first and self._disturbed):
                    self.doubtful = True
                    guard.look_next()  # hum can clip a correction and spare the main conversion
                else:
                    self._due &= ~(1 << index)
            else:
                signal -= track.value
        self.untrimmed_signal = signal
        signal = self.raw = self._input_trim.apply(signal)
        if self._junction:
            began = clock.now
            signal += self._compensation(moment, (yield from self._junction()), began)
        if jumped and verdict != SOUND:
            self.doubtful = True
        self.clean = verdict == SOUND and not self.doubtful
        value = self._value(signal)
        guard.shift = signal - main
        return value

    def measure(self, step: "Step") -> "Task[float | None]":
        """SensorFault unless the sensor is whole afterwards."""
        value = yield from self._front_end.read(step)
        yield from self._probe() if value is None else self._check()
        return value

    def _choose_corrections(self, jumped: bool, watched: float | None) -> None:
        plan, clock = self.plan, self._clock
        self._unsettled = self._unsettled or (jumped and self._corrections[0].value is not None)
        # The fast filter lets a step through first, if the watch on the lead has seen nothing.
        if self._unsettled and not (jumped and self._hasty):
            self._due, self._unsettled, self._refreshed = (1 << len(plan.corrections)) - 1, False, clock.now
        elif not 0 <= clock.since(self._refreshed) < _REFRESH_MS:
            self._turn, self._refreshed = (self._turn + 1) % len(plan.corrections), clock.now
            self._due |= 1 << self._turn
        if plan.watch and (watched is None or abs(watched - (self._corrections[0].value or 0)) > plan.watch_jitter):
            self._due |= self._corrections[0].value is not None

    def _check(self) -> "Task[None]":
        for probe in self.plan.checks:
            if not (yield from self._front_end.conducts(probe)):
                yield from self._probe()
                raise self._open("a lead that makes poor contact")
        self._checked = self._clock.now

    def _probe(self) -> "Task[None]":
        """SensorFault unless every lead conducts. Unlike `_check`, it can tell which does not."""
        probes = self.plan.probes
        conducting = 0
        for index, probe in enumerate(probes):
            if (yield from self._front_end.conducts(probe)):
                conducting |= 1 << index
        if conducting != (1 << len(probes)) - 1:
            raise self._open(_BREAKS[len(probes) - 1][conducting])
        self._checked = self._clock.now

    def _open(self, detail: str) -> SensorFault:
        self.raw = None
        self.forget()
        return SensorFault("open", detail)

    def _beyond(self) -> SensorFault:
        self.raw = None
        self.forget()
        return SensorFault("range", "beyond what the input can measure")

    def _compensation(self, moment: "Stamp", celsius: float | None, began: "Stamp") -> float:
        millivolts = None if celsius is None else self.curve.junction_mv(self._cold.at(moment, celsius, began))
        if millivolts is None:
            raise SensorFault("junction", "")
        if abs(self._cold.change) > _STEADY_JUNCTION_K:
            self.doubtful = True
        self.junction_mv = millivolts
        return millivolts

    def _value(self, signal: float) -> float:
        curve = self.curve
        value = curve.value(signal) if self.plan.lowest <= signal <= self.plan.highest else None
        if value is not None:
            self.untrimmed_value = value
            return self._sensor_trim.apply(value)
        if curve.short_ohms is not None and signal < curve.short_ohms:
            raise SensorFault("short", "")
        raise SensorFault("range", "below range" if signal < max(curve.signal_low, self.plan.lowest) else "above range")

"""One input's health: it publishes a sensor's value, rides through a glitch, and owns up to a lasting fault."""

from headtx.measure.history import History
from headtx.measure.reader import POOR_CONTACT, Reader, SensorFault
from headtx.sensors.curve import is_thermocouple
from headtx.settings import curves

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.calibration.trim import Trims
    from headtx.clock import Clock, Stamp
    from headtx.measure.junction import Junction
    from headtx.measure.plan import FrontEnd, Task
    from headtx.settings.values import Settings

_CONFIRM_MS = 120  # a shorter fault is a glitch, and the last value stands
_REST_MS = 20  # between looks at a failed sensor, whose probes alone would keep the CPU busy
_STALE_MS = 850  # no value stands longer, whatever the reason
_CHATTER_MS = 1000  # after a second fault this soon, only clean readings count for as long again
_LONGEST_EXCUSE_MS = 1000
_SAME_K = 0.001  # a change of unit rounds the settings
_GLITCHES = 3
_RENEWING_READINGS = 6  # until none made the old way can be the spike filter's choice
_GLITCHES_APART_MS = 60000


class Input:
    def __init__(
        self, number: int, front_end: "FrontEnd", junction: "Junction", trims: "Trims", clock: "Clock"
    ) -> None:
        self.number = number
        self.name = f"sensor{number}"
        self.reader: Reader | None = None  # None while the input is off
        self.value: float | None = None  # °C, ohms or mV; None while it is starting or has a fault
        self.fault: str | None = None  # a SensorFault's kind, or `adc`
        self.detail = ""
        self.readings = 0  # published; it wraps
        self.glitches = 0  # in a row, each within a minute of the one before
        self.renewals = 0  # it changes with each of the first values that are made in a new way
        self.other: Input = self
        self._front_end = front_end
        self._junction = junction
        self._trims = trims
        self._clock = clock
        self._history = History(clock)
        self._made_for = [""]  # the settings behind `reader`; the curve, the wires and the leads first
        self._junction_source = ""
        self._fixed_celsius = 0.0
        self._filtered = True
        self._renewing = 0
        self._trim_changes = trims.changes
        self._published = clock.now
        self._excuse_ms = 0
        self._paused = False
        self._last_glitch: Stamp = None
        self._trouble = ("", "")  # the last fault seen since the last value
        self._upset: Stamp = None  # when the sensor last showed a fault, if that was lately
        self._shaky = False

    @property
    def intermittent(self) -> bool:
        return self.glitches >= _GLITCHES

    @property
    def starting(self) -> bool:
        return self.value is None and self.fault is None and self.reader is not None

    @property
    def uses_other(self) -> bool:
        return self._junction_source == "other"

    @property
    def fingerprint(self) -> str:
        """It names the sensor's curve."""
        return self._made_for[0]

    def configure(self, settings: "Settings") -> bool:
        """True if the sensor is now another one, or wired another way."""
        name, sensor, old = self.name, settings.sensor(self.number), self.reader
        self._filtered = settings["spike_filter"]
        if not old:
            self._trim_changes = self._trims.changes
        junction = self._junction_source, self._fixed_celsius
        self._junction_source = settings[name + ".junction"] if is_thermocouple(sensor) else ""
        self._fixed_celsius = settings.internal(name + ".junction_temperature")
        names = (name + ".wires", name + ".lead_ohms", "filter", "mains_hz")
        last, self._made_for = self._made_for, [curves.fingerprint(settings, self.number)]
        self._made_for += [settings.texts[each] for each in names]
        if sensor is None:
            self.reader = None
        elif last != self._made_for:
            curve = old.curve if old and last[0] == self._made_for[0] else curves.curve(settings, self.number, sensor)
            self.reader = Reader(
                self.number, sensor, curve, settings, self._front_end, self._trims, self._clock, self._cold_junction
            )
        moved = junction[0] != self._junction_source or abs(junction[1] - self._fixed_celsius) > _SAME_K
        if old and (moved or last[:3] != self._made_for[:3]):
            self._renewing = _RENEWING_READINGS
        replaced = last[:2] != self._made_for[:2]
        if replaced:
            self._history.clear()
            self.fault, self.glitches, self._trouble = None, 0, ("", "")
            # The last temperature may stand until the first new one. A number in another quantity may not.
            was = old and (old.sensor.temperature or old.sensor.name)
            if not (sensor and was == (sensor.temperature or sensor.name)):
                self.value = None
        return replaced

    def measure(self) -> "Task[None]":
        """Take one reading. A new fault is watched until it ends or is confirmed."""
        reader = self.reader
        if reader is None:
            return
        if self.fault:
            yield _REST_MS
        began = None
        partial = self._paused = False
        while True:
            try:
                value = yield from reader.read()
            except SensorFault as fault:
                kind, detail = fault.args
                # A fault that comes or goes in the middle of a reading may pass for another, once.
                again, self._trouble = self._trouble == fault.args, (kind, detail)
                if kind == "junction" and self.uses_other and self.other.starting:
                    return
                if kind != "junction":
                    self._shaky = self._shaky or (began is None and self._upset is not None)
                    self._upset = self._clock.now
                if self.fault and not again:
                    kind, detail = self.fault, self.detail
                if self.fault or (began is not None and self._clock.since(began) >= _CONFIRM_MS):
                    self.fail(kind, detail)
                    return
                # Probes vouch for no conversion but their own against a short or a wild signal: the readings on
                # either side of this fault may hold a part of it.
                partial = kind != "open"
                if began is None:
                    began = self._clock.now
                    if partial:
                        self._history.retract()
                continue
            if not partial:
                break
            partial = False
        if began is not None:
            self.glitches = min(self.glitches + 1, 1000)
            self._last_glitch = self._clock.now
            self._history.hold()
        # A chattering contact can slip between the lead checks of several readings in a row, and outvote the median.
        if self._shaky and not reader.clean:
            self._history.hold()
            if not self._trouble[0]:
                self._trouble = ("open", POOR_CONTACT)
            return
        # As an open junction sensor mends, its filter's charge passes through the reference.
        doubtful = (
            reader.doubtful or self._paused or (reader.jumped and (self._shaky or self._junction.celsius is None))
        )
        self._publish(self._history.add(value, self._filtered, doubtful, reader.jumped))

    def fail(self, kind: str, detail: str) -> None:
        self.fault, self.detail = kind, detail
        self.interrupt()

    def interrupt(self) -> None:
        """Nothing measured so far counts."""
        self.value = None
        self._history.clear()
        if self.reader:
            self.reader.forget()

    def suspect(self, kind: str, detail: str) -> None:
        """Name the fault to report, should the value go stale."""
        self._trouble = (kind, detail)

    def excuse(self, ms: int) -> None:
        """The CPU stood still for a flash write, perhaps between two probes."""
        self._paused = True
        self._excuse_ms = min(self._excuse_ms + ms, _LONGEST_EXCUSE_MS)

    def expire(self) -> None:
        clock = self._clock
        if self.value is not None and clock.since(self._published) > _STALE_MS + self._excuse_ms:
            if self._trouble[0]:
                self.fail(*self._trouble)
            self.value = None
        if self._upset is not None and clock.since(self._upset) > _CHATTER_MS:
            self._upset, self._shaky = None, False
        if self.glitches and clock.since(self._last_glitch) > _GLITCHES_APART_MS:
            self.glitches = 0

    def _publish(self, value: float | None) -> None:
        if value is not None:
            self.value, self.fault = value, None
            self.readings = (self.readings + 1) & 0xFFFFFF
            if self._trim_changes != self._trims.changes:
                self._trim_changes, self._renewing = self._trims.changes, _RENEWING_READINGS
            if self._renewing:
                self._renewing -= 1
                self.renewals += 1
            self._published, self._excuse_ms, self._trouble = self._clock.now, 0, ("", "")

    def _cold_junction(self) -> "Task[float | None]":
        if self._junction_source == "internal":
            return (yield from self._junction.measure())
        return self.other.value if self.uses_other else self._fixed_celsius

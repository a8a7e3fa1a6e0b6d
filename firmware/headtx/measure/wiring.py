"""Slow checks of one input's wiring. They run between readings, and never change one."""

from headtx.measure.reader import SensorFault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from headtx.measure.input import Input
    from headtx.measure.plan import FrontEnd, Step, Task
    from headtx.settings.values import Settings

_UNMEASURABLE_OHMS = 9999.0
_PROBE_MA = 0.25
_LOOP_RISE_OHMS = 0.5  # beyond the tolerance, so that a short cable's noise is no wear
_LOOP_FALL_OHMS = 0.03
_LEARNING_DOUBT = 0.1
_LOOP_AGREEMENT = 3  # readings in a row


class Wiring:
    """Each job returns True if it saw something new, and wants to look again before anyone is told."""

    def __init__(self, input: "Input", front_end: "FrontEnd") -> None:
        self._input = input
        self._front_end = front_end
        self._lead_limit = self._loop_tolerance = 0.0
        self.baseline: float | None = None  # of a thermocouple's loop, in ohms; learnt if it is None
        self.forget()

    def forget(self) -> None:
        self.leads: list[float | None] = [None] * 4
        self.bad_leads: set[int] = set()
        self.loop_ohms: float | None = None
        self.loop_strayed = False
        self.touching = False
        self.leaking = False
        self._loop_readings: list[float] = []
        self._second_look = False

    def configure(self, settings: "Settings") -> None:
        self._lead_limit = settings[self._input.name + ".lead_limit"]
        self._loop_tolerance = settings[self._input.name + ".loop_tolerance"] / 100

    def jobs(self) -> "list[Callable[[], Task[bool]]]":
        reader = self._input.reader
        if reader is None:
            return []
        jobs = [self._lead_job(*lead) for lead in reader.plan.leads]
        if reader.plan.loop and reader.sensor.temperature:
            jobs.insert(0, self._loop)
        return jobs + [self._isolation]

    def _believed(self, news: bool) -> bool:
        self._second_look = news and not self._second_look
        return not self._second_look

    def _read(self, step: "Step") -> "Task[float | None]":
        """None unless the sensor is whole before and after."""
        reader = self._input.reader
        if reader is None or self._input.fault:
            return None
        try:
            ohms = yield from reader.measure(step)
        except SensorFault:
            return None
        return _UNMEASURABLE_OHMS if ohms is None else ohms

    def _lead_job(self, terminal: int, step: "Step", uncertainty: float) -> "Callable[[], Task[bool]]":
        def job() -> "Task[bool]":
            ohms = yield from self._read(step)
            if ohms is None:
                self.leads[terminal - 1] = None
                return False
            was_bad = terminal in self.bad_leads
            bad = ohms > self._lead_limit + (uncertainty / 2 if was_bad else uncertainty)
            if not self._believed(bad != was_bad):
                return True
            self.leads[terminal - 1] = max(ohms, 0.0)
            (self.bad_leads.add if bad else self.bad_leads.discard)(terminal)
            return False

        return job

    def _loop(self) -> "Task[bool]":
        reader = self._input.reader
        if reader is None or reader.plan.loop is None:
            return False
        both = yield from self._read(reader.plan.loop[0])
        emf = yield from self._read(reader.plan.loop[1])
        if both is None or emf is None or emf == _UNMEASURABLE_OHMS:
            return False
        # The EMF is measured apart from the resistance, so one that moves looks like ohms.
        ohms, doubt = max(both - emf, 0.0), 2 * reader.unrest / _PROBE_MA
        if self.baseline is None and doubt > _LOOP_FALL_OHMS + _LEARNING_DOUBT * ohms:
            return False
        return self._judge_loop(ohms, doubt)

    def _judge_loop(self, ohms: float, doubt: float) -> bool:
        self.loop_ohms = ohms
        strayed = False
        if self.baseline is not None and self._loop_tolerance:
            factor = 1 + self._loop_tolerance
            strayed = not self.baseline / factor - _LOOP_FALL_OHMS - doubt <= ohms
            strayed = strayed or ohms > self.baseline * factor + _LOOP_RISE_OHMS + doubt
        readings = self._loop_readings
        if self.baseline is not None and strayed == self.loop_strayed:
            readings.clear()
            return False
        readings.append(ohms)
        if len(readings) < _LOOP_AGREEMENT:
            return True
        self.loop_strayed = strayed
        if self.baseline is None:
            self.baseline = sorted(readings)[_LOOP_AGREEMENT // 2]
        readings.clear()
        return False

    def _isolation(self) -> "Task[bool]":
        reader = self._input.reader
        if reader is None or reader.plan.leak is None:
            return False
        leaking = yield from self._front_end.conducts(reader.plan.leak)
        touching = False
        if reader.plan.touch and self._input.other.reader and not leaking:
            touching = yield from self._front_end.conducts(reader.plan.touch)
        if not self._believed((leaking, touching) != (self.leaking, self.touching)):
            return True
        self.leaking, self.touching = leaking, touching
        return False

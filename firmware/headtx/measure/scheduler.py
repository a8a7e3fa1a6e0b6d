"""Shares one converter between the inputs and the background checks, and restarts it when it misbehaves."""

from headtx.drivers.errors import ChipError
from headtx.measure.input import Input
from headtx.measure.junction import Junction
from headtx.measure.wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from headtx.calibration.trim import Trims
    from headtx.clock import Clock
    from headtx.measure.plan import FrontEnd, Task
    from headtx.settings.values import Settings

QUIET = 0  # yielded between steps that belong together: the moment to use new values, change settings or write flash

_BACKGROUND_MS = 1000
_RETRY_MS = 20
_ADC_CONFIRM_MS = 250


class Scheduler:
    def __init__(self, front_end: "FrontEnd", trims: "Trims", clock: "Clock") -> None:
        self._front_end = front_end
        self._clock = clock
        self.junction = Junction(front_end, trims["junction"], clock)
        self.inputs = (
            Input(1, front_end, self.junction, trims, clock),
            Input(2, front_end, self.junction, trims, clock),
        )
        self.inputs[0].other, self.inputs[1].other = self.inputs[1], self.inputs[0]
        self.wirings = (Wiring(self.inputs[0], front_end), Wiring(self.inputs[1], front_end))
        self.adc_errors = 0
        self.adc_error = ""  # the last
        self._jobs: list[Callable[[], Task[bool]]] = []
        self._next_job = 0
        self._job_done = clock.now
        self._again = False
        self.errand: Callable[[FrontEnd], Task[None]] | None = None  # has the converter once, between two rounds

    def configure(self, settings: "Settings") -> None:
        """Call it only at a QUIET moment."""
        self._jobs = []
        for input, wiring in zip(self.inputs, self.wirings):
            if input.configure(settings):
                wiring.forget()
                wiring.baseline = None
            wiring.configure(settings)
            self._jobs += wiring.jobs()
        self._jobs.append(self._upkeep)

    def run(self) -> "Task[None]":
        """For ever."""
        trouble_began = None
        while True:
            try:
                yield from self._front_end.start()
                while True:
                    for input in self.inputs:
                        if input.reader:
                            yield from input.measure()
                            trouble_began = None
                            yield QUIET
                    yield from self._background()
                    if self.errand:
                        yield from self.errand(self._front_end)
                        for input in self.inputs:
                            input.interrupt()
                        self.errand = None
            except ChipError as error:
                self.adc_error = str(error)
            if trouble_began is None:
                trouble_began = self._clock.now
                self.adc_errors += 1
            lasting = self._clock.since(trouble_began) >= _ADC_CONFIRM_MS
            for input in self.inputs:
                if input.reader and (lasting or input.fault == "adc"):
                    input.fail("adc", self.adc_error)
                input.suspect("adc", self.adc_error)
            if lasting:
                self.junction.forget()
                self.errand = None
            yield QUIET
            yield _RETRY_MS

    def _background(self) -> "Task[None]":
        """At most one job for each round of the inputs."""
        one, two = self.inputs
        if not self._jobs:
            yield _RETRY_MS
            yield QUIET
        elif one.starting or two.starting:
            return  # an input that is starting comes first
        elif self.junction.due():
            yield from self.junction.measure()
        elif self._again or self._clock.since(self._job_done) >= _BACKGROUND_MS:
            self._next_job %= len(self._jobs)
            self._again = yield from self._jobs[self._next_job]()
            self._next_job += not self._again
            self._job_done = self._clock.now

    def _upkeep(self) -> "Task[bool]":
        yield from self._front_end.upkeep()
        return False

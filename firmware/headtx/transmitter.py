"""The signal path: sensor values to the primary value, damping, diagnostics and the loop current."""

from headtx.calibration.trim import Trims
from headtx.diagnostics import findings, status, table
from headtx.diagnostics.status import CHECK, FAILURE
from headtx.measure.scheduler import Scheduler
from headtx.process.current import Output
from headtx.process.damping import Damping
from headtx.process.loop import Loop
from headtx.process.overrides import LOOP, Overrides
from headtx.process.selector import Selector
from headtx.process.watch import Drift, Limit
from headtx.settings.values import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.measure.plan import FrontEnd
    from headtx.process.loop import Dac

_TWINS = ("backup", "average")  # sources whose two sensors measure one temperature
_REVERSED = ("sensor1.reversed", "sensor2.reversed")
_SUPPLY_RELEASE_VOLTS = 0.5


class Transmitter:
    def __init__(self, front_end: "FrontEnd", dac: "Dac", clock: "Clock", lacks: tuple[str, ...] = ()) -> None:
        self.trims = Trims()
        self.scheduler = Scheduler(front_end, self.trims, clock)
        self.loop = Loop(dac, self.trims[LOOP], clock)
        self.overrides = Overrides(clock)
        self._selector = Selector(self.scheduler.inputs, clock)
        self._drift = Drift(clock)
        self._limits = (Limit("low", clock), Limit("high", clock))
        self._damping = Damping(clock)
        self._renewals = 0
        self._powering_up = True
        self._meaning: tuple[str | None, ...] = ()
        self.standing: dict[str, str] = {}  # diagnostics from outside the signal path: `memory` and `records`
        self.found = {"starting": ""}  # the diagnostics present, with their details
        self.status = FAILURE
        self.values: tuple[float | None, float | None] = (None, None)  # °C, ohms or mV, like the PV
        self.pv: float | None = None
        self.percent: float | None = None
        self.contact = False  # the relay is energised
        # Nothing is measured until `configure`: with unreadable settings, these defaults give only the alarm current.
        self._take(Settings(lacks))

    def configure(self, settings: Settings) -> None:
        """Call it only at the scheduler's QUIET moment."""
        self.scheduler.configure(settings)
        self._take(settings)

    def _take(self, settings: Settings) -> None:
        self.settings = settings
        self._output = Output(settings)
        self._selector.configure(settings)
        self._drift.configure(settings)
        for limit in self._limits:
            limit.configure(settings)
        if self._output.multidrop:
            self.overrides.stop(LOOP)
        self.categories: dict[str, str] = table.categories(settings)
        self.diagnostics: tuple[str, ...] = table.NAMES
        self.hard: tuple[str, ...] = table.HARD
        self._damping.seconds = settings["output.damping"]
        self._min_volts = settings["output.min_volts"]
        self._contact_on = settings["contact.on"]
        self._contact_closed = settings["contact.normally"] == "closed"
        source = settings["output.source"]
        self._twins = source in _TWINS or bool(settings["drift.limit"])
        lowest = min(settings.internal("output.lower"), settings.internal("output.upper"))
        self._lowest = [None if source in ("difference", f"sensor{3 - n}") else lowest for n in (1, 2)]
        meaning = (source, settings["sensor1.type"], settings["sensor2.type"])
        if meaning != self._meaning:
            self._meaning = meaning
            self._damping.update(None)
            self.overrides.stop_simulating()

    def update(self) -> None:
        """Judge everything, and drive the loop."""
        found = dict(self.standing)
        if self.scheduler.errand:
            found["detecting"] = ""
        self.overrides.expire()
        tests = self.overrides.values
        pv = self._primary_value(found)
        if "pv" in tests and "memory" not in found:
            pv = tests["pv"]
        if len(tests) > (LOOP in tests):
            found["simulated"] = ", ".join(sorted(name for name in tests if name != LOOP))
        # Damping must not carry over a value that was simulated, or made with other settings or trims.
        one, two = self.scheduler.inputs
        renewals = one.renewals + two.renewals + self.overrides.renewals
        if renewals != self._renewals:
            self._renewals = renewals
            self._damping.update(None)
        pv = self._damping.update(pv)
        percent = None if pv is None else self._output.percent(pv)
        self._watch(found, pv, percent)

        failed = pv is None or ("pv" not in tests and status.worst(found, self.categories) == FAILURE)
        self._powering_up = self._powering_up and ("starting" in found or "memory" in found)
        self.pv, self.percent = (None, None) if failed else (pv, percent)
        wanted_ma = self._output.current(self.percent, self._powering_up, tests.get(LOOP))
        self.loop.drive(wanted_ma, self._output.low_alarm_ma)
        self._conclude(found, failed)

    def _primary_value(self, found: dict[str, str]) -> float | None:
        scheduler, selector, tests = self.scheduler, self._selector, self.overrides.values
        one, two = scheduler.inputs
        for index in (0, 1):
            input = scheduler.inputs[index]
            if input.reader:
                input.expire()
                findings.of_input(found, input, scheduler.wirings[index])
                twin = input.other.value if self._twins else None
                if findings.looks_reversed(input, twin, self._lowest[index], _REVERSED[index] in self.found):
                    found[_REVERSED[index]] = ""
        findings.of_junction(found, scheduler.junction, "terminals" in self.found)
        first, second = self.values = tests.get("sensor1", one.value), tests.get("sensor2", two.value)
        if self._drift.update(first, second):
            found["drift"] = ""
        if "memory" in found:
            return None
        pv = selector.select(first, second)
        if selector.waiting:
            found["starting"] = ""
        if selector.backup_active:
            found["backup_active"] = ""
        if selector.resting:
            del found[selector.resting.name + ".range"]
        return pv

    def _watch(self, found: dict[str, str], pv: float | None, percent: float | None) -> None:
        if percent is not None and self._output.saturated(percent):
            found["saturated"] = "high" if percent > 0 else "low"
        for limit in self._limits:
            if limit.update(pv):
                found[limit.name] = ""
        volts = self.loop.volts
        if volts is not None and volts < self._min_volts + (_SUPPLY_RELEASE_VOLTS if "low_supply" in self.found else 0):
            found["low_supply"] = ""

    def _conclude(self, found: dict[str, str], failed: bool) -> None:
        """The status says what the loop carries: F for an alarm current and C for a test, and never otherwise."""
        loop, tests = self.loop, self.overrides.values
        if LOOP in tests:
            found["loop_test"] = ""
        if self._output.multidrop:
            found["multidrop"] = ""
        if loop.fault:
            found["dac"] = loop.fault
        elif loop.starved:
            found["loop_supply"] = ""
        if loop.fault or loop.starved or (failed and LOOP not in tests):
            self.status = FAILURE
        else:
            self.status = CHECK if tests else status.worst(found, self.categories)
        self.found = found
        tripped = self._contact_on != "limit" and self.status == FAILURE
        if self._contact_on != "failure":
            tripped = tripped or "limit.low" in found or "limit.high" in found
        self.contact = tripped != self._contact_closed

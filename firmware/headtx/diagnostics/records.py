"""Keeps the event log, the lifetime figures and the flight recorder up to date, and stores them within a budget."""

from headtx.diagnostics import events, lifetime, log_reader, recorder
from headtx.storage.budget import WriteBudget
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.storage.flash import Flash
    from headtx.transmitter import Transmitter

# (writes in a burst, operating seconds for each further one)
LOG_BUDGET = (60, 600)
LIFETIME_BUDGET = (20, 1800)
RECORDER_BUDGET = (10, 3600)

_BETWEEN_WRITES_MS = 1000
_LIFETIME_GAP_SECONDS = 5  # a ramp makes a new extreme with every reading


class Records:
    def __init__(self, transmitter: "Transmitter", flash: "Flash", clock: "Clock", restart: tuple[str, str]) -> None:
        self._transmitter = transmitter
        self._flash = flash
        self._clock = clock
        self.log = events.EventLog(flash)
        self.lifetime = lifetime.Lifetime(clock)
        self._recorder = recorder.Recorder(clock)
        self._present: dict[str, str] = {}
        self._errors = [0, 0]
        self._wrote = clock.now
        self._rested = False
        self._lifetime_urgent = False
        self._lifetime_stored = -_LIFETIME_GAP_SECONDS
        self._load()
        now = self.lifetime.seconds = max(self.lifetime.seconds, self.log.seconds)
        self._budgets = [
            WriteBudget(burst, interval, now, self.log.restart_loop and restart[0] != "power")
            for burst, interval in (LOG_BUDGET, LIFETIME_BUDGET, RECORDER_BUDGET)
        ]
        self.note(events.RESTART, *restart)

    def note(self, kind: str, subject: str, detail: str = "") -> None:
        self.log.add(self.lifetime.seconds, kind, subject, detail)

    def follow_settings(self) -> None:
        """After the transmitter was configured."""
        scheduler = self._transmitter.scheduler
        for input, wiring in zip(scheduler.inputs, scheduler.wirings):
            self.lifetime.set_type(input.name, self._transmitter.settings[input.name + ".type"])
            wiring.baseline = self.lifetime.baselines.get(input.name)

    def reset_extremes(self, name: str) -> None:
        self.lifetime.reset_extremes(name)
        self._lifetime_urgent = True

    def relearn_baseline(self, index: int) -> None:
        scheduler = self._transmitter.scheduler
        scheduler.wirings[index].baseline = None
        scheduler.wirings[index].loop_strayed = False
        self.lifetime.baselines.pop(scheduler.inputs[index].name, None)
        self._lifetime_urgent = True

    def recording(self) -> bytes | None:
        return b"".join(self._recorder.unstored) or self._flash.read(recorder.FILE)

    def observe(self) -> None:
        """After each update of the transmitter."""
        transmitter, life = self._transmitter, self.lifetime
        scheduler = transmitter.scheduler
        life.count_time()
        if transmitter.found != self._present:
            self._log_changes(transmitter.found)
        for input in scheduler.inputs:
            life.observe(input.name, input.value)
        if self._recorder.due():
            self._recorder.sample(self._row())
            self._observe_slowly()

    def store(self) -> None:
        """At a quiet moment: one write at the most."""
        now = self.lifetime.seconds
        self._rested = self._rested or self._clock.since(self._wrote) >= _BETWEEN_WRITES_MS
        if not (self._rested or self.log.urgent) or ("starting" in self._present and not self.log.urgent):
            return
        log_budget, lifetime_budget, recorder_budget = self._budgets
        lifetime_due = self.lifetime.changed and now - self._lifetime_stored >= _LIFETIME_GAP_SECONDS
        try:
            if self.log.urgent or (self.log.waiting and log_budget.allows(now)):
                self._spend(None if self.log.urgent else log_budget)
                self.log.store(now)
            elif self._recorder.unstored and recorder_budget.allows(now):
                self._spend(recorder_budget)
                pieces, self._recorder.unstored = self._recorder.unstored, []
                self._flash.overwrite(recorder.FILE, *pieces)
            elif self._lifetime_urgent or (lifetime_due and lifetime_budget.allows(now)):
                self._spend(None if self._lifetime_urgent else lifetime_budget)
                self._lifetime_urgent, self._lifetime_stored = False, now
                self._flash.replace(lifetime.FILE, self.lifetime.encode())
        except StoreError as error:
            self._transmitter.standing["records"] = f"not stored: {error}"

    def _spend(self, budget: WriteBudget | None) -> None:
        self._wrote, self._rested = self._clock.now, False
        if budget:
            budget.spend(self.lifetime.seconds)

    def _load(self) -> None:
        try:
            log_reader.resume(self.log, self._flash)
            self._flash.load(lifetime.FILE, self.lifetime.decode)
        except StoreError as error:
            self._transmitter.standing["records"] = f"hours, extremes and baselines start afresh: {error}"
            try:
                self._flash.keep_copy(lifetime.FILE)
            except StoreError:
                pass  # The flash is full. Measuring matters more than a damaged file.

    def _log_changes(self, found: dict[str, str]) -> None:
        for name in sorted(self._present):
            if name not in found and name != "starting":
                self.note(events.WENT, name)
        for name in sorted(found):
            if name not in self._present and name != "starting":
                self.note(events.CAME, name, found[name])
                failure = name in self._transmitter.hard or self._transmitter.categories[name] == "F"
                if failure and name != "detecting":
                    self._trigger(name, found[name])
        self._present = found

    def _trigger(self, name: str, detail: str) -> None:
        sensors = [self._transmitter.settings.sensor(n) for n in (1, 2)]
        raw_units = [sensor and sensor.signal for sensor in sensors]
        units = [sensor and ("C" if sensor.temperature else sensor.signal) for sensor in sensors]
        self._recorder.trigger(
            {"cause": name, "detail": detail, "seconds": self.lifetime.seconds, "raw_units": raw_units, "units": units}
        )

    def _row(self) -> list[float | None]:
        scheduler = self._transmitter.scheduler
        row = [self._transmitter.loop.ma, scheduler.junction.celsius]
        for input, wiring in zip(scheduler.inputs, scheduler.wirings):
            row += [input.reader.raw if input.reader else None, input.value] + wiring.leads + [wiring.loop_ohms]
        return row

    def _observe_slowly(self) -> None:
        transmitter, life = self._transmitter, self.lifetime
        scheduler = transmitter.scheduler
        life.observe(lifetime.ELECTRONICS, scheduler.junction.confirmed)
        for input, wiring in zip(scheduler.inputs, scheduler.wirings):
            if wiring.baseline is not None and input.name not in life.baselines:
                life.baselines[input.name] = wiring.baseline
                life.changed = True
        chips = (
            ("adc", scheduler.adc_errors, scheduler.adc_error),
            ("dac", transmitter.loop.errors, transmitter.loop.error),
        )
        for index, (chip, count, error) in enumerate(chips):
            if count != self._errors[index]:
                self._errors[index] = count
                self.note(events.UPSET, chip, error)

"""The whole device, and every operation that changes it. Each checks the write protection and is logged here, so
that no interface can forget to.

An operation raises ValueError to refuse, and StoreError if flash fails; either way nothing has changed. One that
writes flash must be called at the scheduler's QUIET moment.
"""

from headtx.diagnostics.events import ACTION, SETTING
from headtx.diagnostics.records import Records
from headtx.process.overrides import LOOP
from headtx.settings import protection, record
from headtx.settings.table import SETTINGS
from headtx.settings.values import Settings
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from headtx.clock import Clock
    from headtx.storage.flash import Flash
    from headtx.transmitter import Transmitter


class Identity:
    def __init__(self, board: str, serial: str, restart: tuple[str, str]) -> None:
        self.board = board
        self.serial = serial
        self.restart = restart  # its cause, and a detail


class Device:
    def __init__(
        self,
        identity: Identity,
        transmitter: "Transmitter",
        flash: "Flash",
        clock: "Clock",
        jumper: "Callable[[], bool]",
    ) -> None:
        self.identity = identity
        self.transmitter = transmitter
        self._flash = flash
        self.protection = protection.Protection(jumper, flash, clock, identity.serial)
        self.records = Records(transmitter, flash, clock, identity.restart)
        self.leaving: str | None = None  # `service` or `restart`, once asked for
        self._unreadable: list[str] = []
        settings = Settings()
        try:
            self.protection.load()
        except StoreError as error:
            self._cannot_read(protection.FILE, error)
        try:
            data = flash.read(record.FILE)
            if data is not None:
                settings = record.decode(data)
        except StoreError as error:
            self._cannot_read(record.FILE, error)
        if not self._unreadable:
            self._apply(settings)

    @property
    def settings(self) -> Settings:
        """ValueError if they were lost: the defaults must not pass for them."""
        if self._unreadable:
            raise ValueError(
                f"the stored settings are lost ({self.transmitter.standing['memory']}); "
                + "send `factory-reset`, with your settings as NAME=VALUE on the same line"
            )
        return self.transmitter.settings

    def propose(self, changes: dict[str, str]) -> Settings:
        """Check a change. `adopt` makes it."""
        self.protection.require_off()
        return self.settings.changed(changes)

    def adopt(self, new: Settings) -> list[str]:
        """The names of the settings that changed."""
        self.protection.require_off()
        old = self.settings.texts
        names = [setting.name for setting in SETTINGS if new.texts[setting.name] != old[setting.name]]
        if names:
            self._flash.replace(record.FILE, record.encode(new))
            self._apply(new)
            for name in names:
                self.records.note(SETTING, name, f"{old[name]} -> {new.texts[name]}")
        return names

    def factory_reset(self, new: Settings) -> None:
        """Start again from `new`. The log, the hours and the electronics' extremes stay."""
        self.protection.require_off()
        if self._unreadable:
            for name in self._unreadable:
                self._flash.keep_copy(name)
            self._flash.replace(record.FILE, record.encode(new))
            if protection.FILE in self._unreadable:
                self.protection.clear()
            self._unreadable = []
            del self.transmitter.standing["memory"]
            self._apply(new)
        else:
            self.adopt(new)
        self.records.note(ACTION, "factory-reset")
        self.transmitter.overrides.stop(LOOP)
        self.transmitter.overrides.stop_simulating()
        for index, input in enumerate(self.transmitter.scheduler.inputs):
            self.records.reset_extremes(input.name)
            self.records.relearn_baseline(index)

    def override(self, name: str, value: float, seconds: float) -> None:
        """A loop test or a simulation. The log shows it as a diagnostic."""
        self.protection.require_off()
        self.transmitter.overrides.start(name, value, seconds)

    def end_loop_test(self) -> None:
        self.protection.require_off()
        self.transmitter.overrides.stop(LOOP)

    def end_simulation(self) -> None:
        self.protection.require_off()
        self.transmitter.overrides.stop_simulating()

    def reset_extremes(self, number: int) -> None:
        self._act("extremes reset", f"sensor{number}")
        self.records.reset_extremes(f"sensor{number}")

    def relearn_baseline(self, number: int) -> None:
        self._act("baseline", f"sensor{number}")
        self.records.relearn_baseline(number - 1)

    def lock(self, password: str) -> None:
        self.protection.lock(password)
        self.records.note(ACTION, "lock")

    def unlock(self, password: str) -> None:
        self.protection.unlock(password)
        self.records.note(ACTION, "unlock")

    def leave(self, how: str) -> None:
        self._act(how)
        self.leaving = how

    def _act(self, what: str, detail: str = "") -> None:
        self.protection.require_off()
        self.records.note(ACTION, what, detail)

    def _apply(self, settings: Settings) -> None:
        self.transmitter.configure(settings)
        self.records.follow_settings()

    def _cannot_read(self, name: str, error: StoreError) -> None:
        self._unreadable.append(name)
        self.transmitter.standing["memory"] = f"{name}: {error}"

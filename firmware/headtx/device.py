"""The whole device, and every operation that changes it. Each checks the write protection and is logged here, so
that no interface can forget to.

An operation raises ValueError to refuse, and StoreError if flash fails; either way nothing has changed. One that
writes flash stops the CPU for a tenth of a second, so an interface that can wait for the scheduler's QUIET moment does.
"""

from binascii import crc32

from headtx.calibration import trim
from headtx.calibration.procedures import Calibrator
from headtx.diagnostics.events import ACTION, SETTING
from headtx.diagnostics.records import Records
from headtx.measure.survey import survey
from headtx.process.overrides import LOOP
from headtx.settings import protection, record
from headtx.steps import finish
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from headtx.calibration.capture import Capture
    from headtx.clock import Clock
    from headtx.settings.values import Settings
    from headtx.storage.flash import Flash
    from headtx.transmitter import Transmitter

_LONGEST_LOGGED = 100
_FIRST_RELEASE = "headtx/lazy.mpy"


def _logged(text: str) -> str:
    """Two hundred whole tables would fill the flash."""
    pairs = text.count("[") - 1
    return text if len(text) <= _LONGEST_LOGGED else f"{pairs} pairs, CRC-32 {crc32(text.encode()):08x}"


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
        self.flash = flash
        self.protection = protection.Protection(jumper, flash, clock, identity.serial)
        self.leaving: str | None = None  # `service` or `restart`, once asked for
        self.capture: Capture | None = None  # the last calibration point begun
        self._clock = clock
        self.unreadable: dict[str, str] = {}  # files, and what is wrong with each
        self._settings = transmitter.settings
        self._saves = 0
        self.calibrator = Calibrator(self, flash, clock)
        self._load(protection.FILE, self.protection.load)
        self._load(trim.FILE, self.calibrator.calibration.load)
        self._load(record.FILE, self._decode_settings)
        self.mended("")
        self.records = Records(transmitter, flash, clock, identity.restart)
        self._unapplied = not self._settings_lost()
        self.work()

    @property
    def settings(self) -> "Settings":
        """ValueError if they were lost: the defaults must not pass for them."""
        if self._settings_lost():
            raise ValueError(
                f"the stored settings are lost ({self.transmitter.standing['memory']}); "
                + "send `factory-reset`, with your settings as NAME=VALUE on the same line"
            )
        return self._settings

    @property
    def changes(self) -> int:
        """How often the settings or the trims have been changed."""
        return self._saves + self.transmitter.trims.changes

    def work(self) -> None:
        """At each QUIET moment, which is when new settings reach the measurement."""
        if self._unapplied:
            self._unapplied = False
            old = self.transmitter.settings
            self.transmitter.configure(self._settings)
            self.records.follow_settings()
            if self.transmitter.trims.changes:
                self.calibrator.follow_settings(old)
        if self.capture and self.capture.state == "waiting":
            self.calibrator.work(self.capture)

    def mended(self, name: str) -> None:
        """That file can be read again."""
        self.unreadable.pop(name, None)
        self.transmitter.standing.pop("memory", None)
        if self.unreadable:
            self.transmitter.standing["memory"] = "; ".join(f"{file}: {why}" for file, why in self.unreadable.items())

    def propose(self, changes: dict[str, str]) -> "Settings":
        """Check a change. `adopt` makes it."""
        self.protection.require_off()
        return self.settings.changed(changes)

    def adopt(self, new: "Settings", always: bool = False) -> list[str]:
        """Returns the names of the settings that changed. With `always`, it counts as a change even if none did."""
        self.protection.require_off()
        old = self.settings.texts
        names = sorted(name for name, text in new.texts.items() if text != old[name])
        if names or always:
            self._save(new)
            for name in names:
                self.records.note(SETTING, name, f"{_logged(old[name])} -> {_logged(new.texts[name])}")
        return names

    def factory_reset(self, new: "Settings") -> None:
        """Start again from `new`. The board's calibration, the log, the hours and the electronics' extremes stay."""
        self.protection.require_off()
        if self._settings_lost():
            self.flash.keep_copy(record.FILE)
            self._save(new)
            if protection.FILE in self.unreadable:
                self.protection.clear()
            self.mended(record.FILE)
            self.mended(protection.FILE)
        else:
            self.adopt(new)
        if not self.unreadable:
            self.calibrator.clear_sensors()
        self.records.note(ACTION, "factory-reset")
        self.transmitter.overrides.stop(LOOP)
        self.transmitter.overrides.stop_simulating()
        for index, input in enumerate(self.transmitter.scheduler.inputs):
            self.records.reset_extremes(input.name)
            self.records.relearn_baseline(index)

    def override(self, name: str, value: float, seconds: float) -> None:
        """A loop test or a simulation. The log shows it as a diagnostic."""
        self.protection.require_off()
        if name == LOOP and self._settings.texts["hart.loop_current"] == "false":
            raise ValueError("in multidrop the current is fixed; set hart.loop_current=true first")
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

    def detect(self) -> "dict[str, Any]":
        """Survey the inputs. The result fills in, and is whole when the scheduler's errand has ended."""
        self._act("detect")
        found: dict[str, Any] = {}
        mains_hz = self.transmitter.settings["mains_hz"]
        self.transmitter.scheduler.errand = lambda front_end: survey(front_end, mains_hz, found)
        return found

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

    def _save(self, settings: "Settings") -> None:
        self.flash.replace(record.FILE, *finish(record.encoding(settings, self._saves + 1)))
        self._settings, self._saves, self._unapplied = settings, self._saves + 1, True

    def _load(self, name: str, decode: "Callable[[bytes], None]") -> None:
        try:
            if not self.flash.load(name, decode) and name == record.FILE:
                self._start_on_the_defaults()
        except StoreError as error:
            self.unreadable[name] = str(error)

    def _decode_settings(self, data: bytes) -> None:
        self._settings, self._saves = record.decode(data, self._settings.lacks)

    def _start_on_the_defaults(self) -> None:
        """Whoever installs the firmware stores its first settings, so a board without any has lost them.

        Only the first release left that to the first change. Its code is still there if the files were never lost.
        """
        if self.flash.read(_FIRST_RELEASE) is None:
            raise StoreError("it is missing")
        self.flash.replace(record.FILE, record.encode(self._settings))
        self.flash.remove(_FIRST_RELEASE)

    def _settings_lost(self) -> bool:
        """The password counts among them: without it, nobody knows whether they may be changed."""
        return record.FILE in self.unreadable or protection.FILE in self.unreadable

"""Every operation that changes a trim. Like those of `Device`, each checks the write protection and is logged."""

from headtx.calibration import store
from headtx.calibration.capture import Capture
from headtx.diagnostics.events import TRIM
from headtx.process.overrides import LOOP
from headtx.settings import curves
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.device import Device
    from headtx.measure.input import Input
    from headtx.settings.values import Settings
    from headtx.storage.flash import Flash


class Calibrator:
    def __init__(self, device: "Device", flash: "Flash", clock: "Clock") -> None:
        self._device = device
        self._flash = flash
        self._clock = clock
        self._trims = device.transmitter.trims
        self.calibration = store.Calibration(self._trims, flash)

    def begin(self, target: str, true: float) -> None:
        """Start waiting for a steady reading; `work` finishes the job."""
        self._require_ready()
        scheduler = self._device.transmitter.scheduler
        self._device.capture = Capture(target, true, scheduler, self._clock)

    def work(self, capture: "Capture") -> None:
        """At each quiet moment while it is waiting."""
        capture.update()
        if capture.found is not None:
            try:
                self._change(self.calibration.with_point(capture.trim, capture.found, capture.true))
                capture.state = "done"
            except (ValueError, StoreError) as error:
                capture.fail(str(error))

    def trim_loop(self, measured_ma: float) -> None:
        """What a meter reads during a loop test at 4 or at 20 mA."""
        transmitter = self._device.transmitter
        self._device.protection.require_off()
        wanted = transmitter.overrides.values.get(LOOP)
        if wanted not in (4, 20) or transmitter.loop.ma != wanted:
            raise ValueError("the loop must be carrying a test current; send `loop-test 4` or `loop-test 20` first")
        if not transmitter.overrides.settled(LOOP):
            raise ValueError("the test current has only just begun; read the meter when it is steady")
        asked = transmitter.trims[LOOP].apply(wanted)
        self._change(self.calibration.with_point(LOOP, wanted, asked + wanted - measured_ma))

    def clear(self, names: list[str] | None) -> None:
        """None is all of them, and is also the way out when the file cannot be read."""
        if names is None and store.FILE in self._device.unreadable:
            self._device.protection.require_off()
            self._flash.keep_copy(store.FILE)
            self.calibration.store()
            self._device.mended(store.FILE)
            self._device.records.note(TRIM, "all", "unreadable -> none")
        self._change({name: text for name, text in self._trims.points.items() if names and name not in names})

    def clear_sensors(self) -> None:
        self.clear(list(store.SENSORS))

    def load(self, points: dict[str, str]) -> None:
        """Put back trims that were read from this board; all of them, or none."""
        checked = {}
        for name, text in points.items():
            try:
                checked[name] = store.check(name, text)
            except ValueError as error:
                raise ValueError(f"{name[:16]}: {error}")
        self._change({name: text for name, text in checked.items() if text != "[]"})

    def undo(self) -> None:
        """Undoing again redoes."""
        self._require_ready()
        if self._trims.previous is None:
            raise ValueError("there is nothing to undo")
        self._change(self._trims.previous)

    def follow_settings(self, before: "Settings") -> None:
        if store.FILE in self._device.unreadable:
            return
        old = self._trims.points
        inputs = self._device.transmitter.scheduler.inputs
        carried = [self._carry(input, before) for input in inputs]
        dropped = [self.calibration.follow(input.name, input.fingerprint) for input in inputs]
        if any(carried + dropped):
            self._log(old)
            try:
                self.calibration.store()
            except StoreError as error:
                # The file still names the old curve, so the trim will not come back with the new one.
                self._device.transmitter.standing["records"] = f"not stored: {error}"

    def _carry(self, input: "Input", before: "Settings") -> bool:
        """A change of unit can round a table's last digit. It is still the same curve, and keeps its trim."""
        made_with = self._trims.curves.get(input.name)
        if made_with == input.fingerprint or made_with != curves.fingerprint(before, input.number):
            return False
        if not curves.only_converted(before, self._device.transmitter.settings, input.number):
            return False
        self._trims.curves[input.name] = input.fingerprint
        return True

    def _require_ready(self) -> None:
        self._device.protection.require_off()
        if self._device.unreadable:
            raise ValueError(f"mend the memory fault first: {self._device.transmitter.standing['memory']}")

    def _change(self, points: dict[str, str]) -> None:
        self._require_ready()
        old = self._trims.points
        if points != old:
            if not self._trims.changes:
                # Until the first trim, nobody needed to know the curves.
                self.follow_settings(self._device.transmitter.settings)
            self.calibration.change(points)
            self._log(old)

    def _log(self, old: dict[str, str]) -> None:
        new = self._trims.points
        for name in sorted(set(old) | set(new)):
            if old.get(name) != new.get(name):
                self._device.records.note(TRIM, name, f"{old.get(name, 'none')} -> {new.get(name, 'none')}")

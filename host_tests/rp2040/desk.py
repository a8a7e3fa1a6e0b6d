"""An emulated Pico at a PC: it shows a serial port, or in its boot loader a drive, which here is a folder."""

import contextlib
import shutil
import threading

import pytest

from headtx_tools.bench.runtimes.rp2040 import Pico
from headtx_tools.client import discovery
from headtx_tools.install import backups, drive
from host_tests.rp2040.boot_rom import copy_to_drive
from host_tests.rp2040.breadboard import Breadboard
from host_tests.rp2040.cable import plugged

_SCRATCH_4, _BOOT_MAGIC = 0x1C, 0xB007C0D3  # the watchdog's way into the ROM's code (data sheet, 2.8.1.1)
_UPGRADE_BYTES = 0xA0000 * 2
_POLL_S = 0.02


@pytest.fixture(autouse=True)
def own_pc(tmp_path, monkeypatch):
    """Keeps `headtx flash` from the real PC's ports, drives and backups."""
    monkeypatch.setattr(backups, "home", lambda: tmp_path / "home")
    monkeypatch.setattr(drive, "PLACES", [str(tmp_path / "RPI-RP2*")])
    monkeypatch.setattr(discovery.list_ports, "comports", list)


def make_drive(path):
    path.mkdir()
    (path / "INFO_UF2.TXT").write_text("UF2 Bootloader v3.0\nModel: Raspberry Pi RP2\nBoard-ID: RPI-RP2\n")


class Desk:
    """`copies` has a function for each time that the drive appears: from the UF2 and the flash, it makes the flash.

    The board starts if the boot block is there, and otherwise shows its drive again, as after a power cut.
    """

    def __init__(self, folder, flash, power_on=lambda flash: Pico(Breadboard(), flash), copies=(), drive="RPI-RP2"):
        self.port, self.drive = folder / "tty", folder / drive
        self.pico = power_on(flash)
        self.flashes = []  # after each copy
        self._power_on, self._copies = power_on, list(copies)
        self._stop, self._errors = threading.Event(), []

    @contextlib.contextmanager
    def connected(self, meddle=lambda data: data):
        self._stop.clear()
        ready = threading.Event()
        thread = threading.Thread(target=self._run, args=(meddle, ready))
        thread.start()
        ready.wait()
        try:
            yield str(self.port)
        finally:
            self._stop.set()
            thread.join()
            if self._errors:
                raise self._errors[0]

    def _run(self, meddle, ready):
        try:
            while self._show_port(meddle, ready) and (flash := self._show_drive()):
                self.pico = self._power_on(flash)
        except Exception as error:
            self._errors.append(error)
        finally:
            ready.set()

    def _show_port(self, meddle, ready):
        """Until the boot loader is entered, which the emulator only sees as a restart."""
        entered = threading.Event()

        def watch(data):
            if self.pico.cpu.rp2040.watchdog.read_uint32(_SCRATCH_4) == _BOOT_MAGIC:
                entered.set()
                raise ConnectionError
            return meddle(data)

        with plugged(self.pico, watch) as name:
            self.port.symlink_to(name)
            ready.set()
            while not (self._stop.is_set() or entered.wait(_POLL_S)):
                pass
            self.port.unlink()
        return entered.is_set()

    def _show_drive(self):
        flash = self.pico.flash()
        while True:
            make_drive(self.drive)
            while not (found := [path for path in self.drive.glob("*.uf2") if path.stat().st_size >= _UPGRADE_BYTES]):
                if self._stop.wait(_POLL_S):
                    shutil.rmtree(self.drive)
                    return None
            flash = (self._copies.pop(0) if self._copies else whole)(found[0].read_bytes(), flash)
            self.flashes.append(flash)
            shutil.rmtree(self.drive)
            if flash[:256] != b"\xff" * 256:
                return flash
            self._wait_until_missed()

    def _wait_until_missed(self):
        """Plugging a board in again takes longer than the tool needs to see that its drive has gone."""
        looked, mounted = threading.Event(), drive.mounted

        def spy():
            found = mounted()
            looked.set()
            return found

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(drive, "mounted", spy)
            while not (self._stop.is_set() or looked.wait(_POLL_S)):
                pass


def whole(uf2, flash):
    return copy_to_drive(uf2, flash)[0]


def cut_short(uf2, flash):
    return whole(uf2[: 1500 * 512], flash)

"""The main loop. It sleeps until its next deadline, and nothing in it waits for more than a few milliseconds."""

import gc
from binascii import hexlify
from time import sleep_ms, ticks_add, ticks_diff, ticks_us

import board
from machine import WDT, Pin, unique_id

from headtx import parts
from headtx.calibration.trim import Trims
from headtx.console.session import Session
from headtx.device import Device, Identity
from headtx.drivers.stdio import Stdio
from headtx.measure.measurement import Measurement
from headtx.measure.scheduler import QUIET
from headtx.settings import offer
from headtx.settings.values import Settings
from headtx.storage.flash import Flash
from headtx.transmitter import Transmitter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.accessory import Accessory as Accessory
    from headtx.clock import Clock
    from headtx.outputs.interface import Output

_LONGEST_SLEEP_MS = 15  # an ESP32's console buffer holds 22 ms of typing
_IDLE_SLEEP_MS = 32  # with no command in hand, if the console's port holds its host back
_LONG_WAIT_MS = 16  # of the measurement: there is time to collect the garbage
# Between collections: sooner than MicroPython would make one, which may be on top of other work.
_COLLECT_MS, _COLLECT_IN_COMMAND_MS = 650, 150
_SLOWEST_COLLECTION_MS = 30
_FAREWELL_MS = 1000  # for a last reply to leave


class Interfaces:
    """The console and the accessories."""

    def __init__(self, device: Device, clock: "Clock") -> None:
        self.busy = False  # flash writes and restarts should wait
        self._device = device
        self._session = Session(device, clock)
        self._port = Stdio(board.mcu.CONSOLE_BUFFER_BYTES, board.mcu.console_room)
        self._idle_ms = _LONGEST_SLEEP_MS if board.mcu.CONSOLE_BUFFER_BYTES else _IDLE_SLEEP_MS
        self._accessories: list[Accessory] = board.accessories(device, clock)
        self._punctual = False
        self._accessories_due = ticks_us()

    @property
    def answering(self) -> bool:
        return not (self._session.listening and self._port.drained)

    @property
    def hurried(self) -> bool:
        """A collection now could make an accessory late."""
        return self._punctual and ticks_diff(self._accessories_due, ticks_us()) < _SLOWEST_COLLECTION_MS * 1000

    def serve(self, quiet: bool) -> int:
        """Returns the milliseconds for which they can be left alone."""
        device, writes = self._device, self._device.flash.writes
        wait_ms = self._serve_accessories(quiet)
        # The last change is logged before the next is made, or a stream of them would fill the heap.
        quiet = quiet and not self.busy and device.flash.writes == writes and not device.records.log.urgent
        if self._session.work(quiet) or self._port.exchange(self._session):
            return 0
        return min(wait_ms, self._idle_ms if self._session.listening else _LONGEST_SLEEP_MS)

    def _serve_accessories(self, quiet: bool) -> int:
        began, wait_ms = ticks_us(), _SLOWEST_COLLECTION_MS * 2
        self.busy = self._punctual = False
        for accessory in self._accessories:
            wait_ms = min(accessory.service(quiet), wait_ms)
            if accessory.busy:
                self.busy, self._punctual = True, self._punctual or accessory.punctual
        self._accessories_due = ticks_add(began, wait_ms * 1000)
        return wait_ms


class Runner:
    def __init__(self, output: "Output", contact: Pin, watchdog: WDT, clock: "Clock", restart: tuple[str, str]) -> None:
        self._output = output
        self._contact = contact
        self._watchdog = watchdog
        self._clock = clock
        trims, jumper = Trims(), Pin(board.PINS["write_protect"], Pin.IN, Pin.PULL_UP)
        self._measurement = Measurement(parts.front_ends(), trims, clock)
        transmitter = Transmitter(self._measurement, output, trims, clock, Settings(offer.lacking(parts.has())))
        identity = Identity(board.NAME, hexlify(unique_id()).decode(), restart)
        self._device = Device(identity, transmitter, Flash(), clock, lambda: not jumper())
        self._interfaces = Interfaces(self._device, clock)
        self._steps = self._measurement.run()
        self._step_due = self._serve_due = ticks_us()
        self._collected = clock.now
        self._quiet = False

    def run(self) -> str:
        """Until the console asks for `service` or `restart`, which is returned."""
        device, clock = self._device, self._clock
        while device.leaving is None:
            self._pass()
        asked = clock.now
        while clock.since(asked) < _FAREWELL_MS and (self._interfaces.busy or self._interfaces.answering):
            self._pass()
        device.records.store()
        return device.leaving

    def _pass(self) -> None:
        """One piece of work, the measurement's first; or else a sleep."""
        self._clock.tick()
        now = ticks_us()
        step_us, serve_us = ticks_diff(self._step_due, now), ticks_diff(self._serve_due, now)
        if self._quiet or (serve_us <= 0 < step_us) or serve_us < -1000 * _LONGEST_SLEEP_MS:
            self._serve()
        elif step_us <= 0:
            self._step()
        else:
            sleep_ms((min(step_us, serve_us) + 999) // 1000)

    def _step(self) -> None:
        wait_ms = next(self._steps)
        self._step_due = ticks_add(ticks_us(), wait_ms * 1000)
        if wait_ms == QUIET:
            self._quiet = True
            self._update()
        elif wait_ms >= _LONG_WAIT_MS:
            self._collect()

    def _serve(self) -> None:
        device, clock, quiet, self._quiet = self._device, self._clock, self._quiet, False
        if self._output.due_in() <= 0:
            self._update()
        writes, began = device.flash.writes, clock.now
        # At a quiet moment both watchdogs have just been fed, so a flash write has the most time.
        wait_ms = self._interfaces.serve(quiet)
        if quiet and not self._interfaces.busy and device.flash.writes == writes:
            device.work()
        if device.flash.writes != writes:
            clock.tick()
            self._measurement.excuse(clock.since(began))
            self._update()
        self._serve_due = ticks_add(ticks_us(), min(wait_ms, self._output.due_in()) * 1000)

    def _update(self) -> None:
        self._clock.tick()
        self._contact(self._device.update().contact)
        self._watchdog.feed()

    def _collect(self) -> None:
        """While the converter is busy."""
        period_ms = _COLLECT_IN_COMMAND_MS if self._interfaces.answering else _COLLECT_MS
        if not (0 <= self._clock.since(self._collected) < period_ms or self._interfaces.hurried):
            self._collected = self._clock.now
            gc.collect()

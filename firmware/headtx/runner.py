"""The main loop. It sleeps until its next deadline, and nothing in it waits."""

import gc
from binascii import hexlify
from time import sleep_ms, ticks_add, ticks_diff, ticks_us

import board
from machine import WDT, Pin, unique_id

from headtx.clock import Clock
from headtx.console.session import Session
from headtx.device import Device, Identity
from headtx.drivers.stdio import Stdio
from headtx.measure.scheduler import QUIET
from headtx.storage.flash import Flash
from headtx.transmitter import Transmitter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from headtx.process.loop import Dac

    class Accessory(Protocol):
        """A modem or a display. Whatever is wrong with it, it neither raises nor waits."""

        busy: bool  # flash writes and restarts should wait
        punctual: bool  # while busy: so should a collection, if it could make the next call late

        def service(self, quiet: bool) -> int:
            """Called at least every 35 ms. Returns the milliseconds for which it can be left alone."""


_LONGEST_SLEEP_MS = 15  # an ESP32's console buffer holds 22 ms of typing
_IDLE_SLEEP_MS = 32  # with no command in hand, if the console's port holds its host back
_LONG_WAIT_MS = 18  # of the measurement: there is time to collect the garbage
# Between collections: sooner than MicroPython would make one, which may be on top of other work.
_COLLECT_MS, _COLLECT_IN_COMMAND_MS = 650, 150
_SLOWEST_COLLECTION_MS = 30
_FAREWELL_MS = 1000  # for a last reply to leave


class Runner:
    def __init__(self, dac: "Dac", contact: Pin, watchdog: WDT, restart: tuple[str, str]) -> None:
        self._contact = contact
        self._watchdog = watchdog
        self._clock = Clock()
        self._flash = Flash()
        jumper = Pin(board.PINS["write_protect"], Pin.IN, Pin.PULL_UP)
        self._transmitter = Transmitter(board.front_end(), dac, self._clock, board.LACKS)
        identity = Identity(board.NAME, hexlify(unique_id()).decode(), restart)
        self._device = Device(identity, self._transmitter, self._flash, self._clock, lambda: not jumper())
        self._records = self._device.records
        self._session = Session(self._device, self._clock)
        self._port = Stdio(board.mcu.CONSOLE_BUFFER_BYTES, board.mcu.console_room)
        self._idle_ms = _LONGEST_SLEEP_MS if board.mcu.CONSOLE_BUFFER_BYTES else _IDLE_SLEEP_MS
        self._accessories: list[Accessory] = board.accessories(self._device, self._clock)
        self._measurement = self._transmitter.scheduler.run()
        self._step_due = self._serve_due = self._accessories_due = ticks_us()
        self._collected = self._served = self._clock.now
        self._busy = self._punctual = False

    def run(self) -> str:
        """Until the console asks for `service` or `restart`, which is returned."""
        device, clock = self._device, self._clock
        while device.leaving is None:
            self._pass()
        asked = clock.now
        while clock.since(asked) < _FAREWELL_MS and (
            self._busy or not (self._session.listening and self._port.drained)
        ):
            self._pass()
        device.records.store()
        return device.leaving

    def _pass(self) -> None:
        self._clock.tick()
        now = ticks_us()
        if ticks_diff(now, self._step_due) >= 0:
            wait_ms = next(self._measurement)
            now = ticks_us()
            self._step_due = ticks_add(now, wait_ms * 1000)
            if wait_ms == QUIET:
                self._serve(True)
                return
            if wait_ms >= _LONG_WAIT_MS and self._tidy():
                return
        if ticks_diff(now, self._serve_due) >= 0:
            self._serve(False)
            now = ticks_us()
        wait_us = min(ticks_diff(self._step_due, now), ticks_diff(self._serve_due, now))
        if wait_us > 0:
            sleep_ms((wait_us + 999) // 1000)

    def _serve(self, quiet: bool) -> None:
        """Everything but the measurement."""
        self._clock.tick()
        if quiet or self._transmitter.loop.due_in() <= 0:
            self._update()
        writes, self._served = self._flash.writes, self._clock.now
        moving = self._port.exchange(self._session)
        wait_ms = self._serve_accessories(quiet)
        # Both watchdogs have just been fed, so this is when a flash write has the most time.
        quiet = quiet and not self._busy
        # The last change is logged before the next is made, or a stream of them would fill the heap.
        if self._session.work(quiet and self._flash.writes == writes and not self._records.log.urgent) or moving:
            wait_ms = 0
        if quiet:
            self._use_quiet(self._flash.writes != writes)
        if self._flash.writes != writes:
            self._recover()
        wait_ms = min(wait_ms, self._idle_ms if self._session.listening else _LONGEST_SLEEP_MS)
        wait_ms = min(wait_ms, self._transmitter.loop.due_in())
        self._serve_due = ticks_add(ticks_us(), wait_ms * 1000)

    def _serve_accessories(self, quiet: bool) -> int:
        """Returns the milliseconds for which they can be left alone."""
        began, wait_ms = ticks_us(), _SLOWEST_COLLECTION_MS * 2
        self._busy = self._punctual = False
        for accessory in self._accessories:
            wait_ms = min(accessory.service(quiet), wait_ms)
            if accessory.busy:
                self._busy, self._punctual = True, self._punctual or accessory.punctual
        self._accessories_due = ticks_add(began, wait_ms * 1000)
        return wait_ms

    def _use_quiet(self, written: bool) -> None:
        if written:
            self._recover()  # a save and taking it up might together outlast the DAC's timeout
        settings, writes = self._transmitter.settings, self._flash.writes
        self._device.work()
        if self._transmitter.settings is not settings:
            self._update()  # or the last PV would be read in the new settings' unit
        if not written and self._flash.writes == writes:
            self._records.store()

    def _recover(self) -> None:
        """The CPU has stood still for a flash write."""
        self._clock.tick()
        for input in self._transmitter.scheduler.inputs:
            input.excuse(self._clock.since(self._served))
        self._served = self._clock.now
        self._update()

    def _update(self) -> None:
        self._drive()
        self._records.observe()

    def _drive(self) -> None:
        self._transmitter.update()
        self._contact(self._transmitter.contact)
        self._watchdog.feed()

    def _tidy(self) -> bool:
        """While the converter is busy. True if it did something."""
        clock = self._clock
        if self._punctual and ticks_diff(self._accessories_due, ticks_us()) < _SLOWEST_COLLECTION_MS * 1000:
            return False
        if clock.since(self._collected) < (_COLLECT_MS if self._session.listening else _COLLECT_IN_COMMAND_MS):
            return False
        self._collected = clock.now
        gc.collect()
        return True

"""The main loop. It sleeps until its next deadline, and nothing in it waits."""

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

    from headtx.clock import Stamp
    from headtx.process.loop import Dac

    class Accessory(Protocol):
        """A modem or a display. Whatever is wrong with it, it neither raises nor waits."""

        busy: bool

        def service(self, quiet: bool) -> int:
            """Called on every pass. Returns the milliseconds for which it can be left alone."""


_LONGEST_SLEEP_MS = 15  # an ESP32's console buffer holds 22 ms of typing
_FAREWELL_MS = 1000  # for a last reply to leave


class Runner:
    def __init__(self, dac: "Dac", contact: Pin, watchdog: WDT, restart: tuple[str, str]) -> None:
        self._contact = contact
        self._watchdog = watchdog
        self._clock = Clock()
        self._flash = Flash()
        jumper = Pin(board.PINS["write_protect"], Pin.IN, Pin.PULL_UP)
        self._transmitter = Transmitter(board.front_end(), dac, self._clock)
        identity = Identity(board.NAME, hexlify(unique_id()).decode(), restart)
        self._device = Device(identity, self._transmitter, self._flash, self._clock, lambda: not jumper())
        self._session = Session(self._device, self._clock)
        self._port = Stdio(self._clock, board.mcu.CONSOLE_BUFFER_BYTES)
        self._accessories: list[Accessory] = board.accessories(self._device, self._clock)
        self._measurement = self._transmitter.scheduler.run()
        self._step_due = ticks_us()

    def run(self) -> str:
        """Until the console asks for `service` or `restart`, which is returned."""
        device, clock = self._device, self._clock
        while device.leaving is None:
            self._pass()
        asked = clock.now
        while clock.since(asked) < _FAREWELL_MS and (
            not (self._session.listening and self._port.drained) or self._busy()
        ):
            self._pass()
        device.records.store()
        return device.leaving

    def _pass(self) -> None:
        clock, loop = self._clock, self._transmitter.loop
        clock.tick()
        quiet = False
        if ticks_diff(ticks_us(), self._step_due) >= 0:
            wait_ms = next(self._measurement)
            self._step_due = ticks_add(ticks_us(), wait_ms * 1000)
            quiet = wait_ms == QUIET
        if quiet or loop.due_in() <= 0:
            self._update()
        writes = self._flash.writes
        wait_ms = 0 if self._port.exchange(self._session) else _LONGEST_SLEEP_MS
        began = clock.now
        self._session.work(quiet)
        for accessory in self._accessories:
            wait_ms = min(wait_ms, accessory.service(quiet))
        if quiet:
            settings = self._transmitter.settings
            self._device.work()
            if self._transmitter.settings is not settings:
                self._update()  # or the last PV would be read in the new settings' unit
            # Both watchdogs have just been fed, so this is when a flash write has the most time.
            if self._flash.writes == writes and not self._busy():
                self._device.records.store()
        if self._flash.writes != writes:
            self._catch_up(began)
        wait_ms = min(wait_ms, (ticks_diff(self._step_due, ticks_us()) + 999) // 1000, loop.due_in())
        if wait_ms > 0:
            sleep_ms(wait_ms)

    def _busy(self) -> bool:
        return any(accessory.busy for accessory in self._accessories)

    def _update(self) -> None:
        self._transmitter.update()
        self._contact(self._transmitter.contact)
        self._device.records.observe()
        self._watchdog.feed()

    def _catch_up(self, began: "Stamp") -> None:
        self._clock.tick()
        for input in self._transmitter.scheduler.inputs:
            input.excuse(self._clock.since(began))
        self._update()

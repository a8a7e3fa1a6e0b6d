"""Virtual time, and everything that can stop the firmware in it."""

from collections.abc import Callable
from math import inf
from operator import index
from typing import NoReturn

CALL_SECONDS = 4e-6  # one call into `machine` or `time` on the emulated Pico
_TICKS_MASK = 2**30 - 1


class Halt(GeneratorExit):
    """Unwinds firmware whose CPU has been reset.

    As a GeneratorExit it passes `except Exception`, and stays quiet when a leftover generator's clean-up meets it.
    """


class ConsoleInterrupt(KeyboardInterrupt):
    """Ctrl-C on the board's console, as opposed to the PC's."""


class Cpu:
    """The processor from one reset to the next. Once it is halted, every use of it raises `Halt`."""

    def __init__(self, now: float, uptime: float, pause: Callable[[], None], restart: Callable[[str], None]) -> None:
        self.now = now
        self.interrupted = False
        self.failure: Exception | None = None
        self._epoch = now - uptime
        self._pause = pause  # hands control to the bench until it allows more time
        self._restart = restart
        self._allowed = now
        self._watchdog_due = inf
        self._halted = False
        self._hung = False
        self._horizon = now  # up to here nothing can happen, which keeps `spend` short

    def allow(self, t: float) -> None:
        self._allowed = t
        self._look_ahead()

    def set_watchdog(self, due: float) -> None:
        self._watchdog_due = due
        self._look_ahead()

    def halt(self) -> None:
        self._halted = True
        self._look_ahead()

    def hang(self) -> None:
        self._hung = True
        self._look_ahead()

    def _look_ahead(self) -> None:
        self._horizon = -inf if self._halted or self._hung else min(self._allowed, self._watchdog_due)

    def reset(self, cause: str) -> NoReturn:
        self._restart(cause)
        raise Halt

    def fail(self, error: Exception) -> NoReturn:
        """End the run with an error of the bench, which the firmware must not be able to catch."""
        self.failure = error
        self.halt()
        raise Halt

    def spend(self, seconds: float) -> None:
        """Be busy."""
        end = self.now + seconds
        while end > self._horizon:
            self._reach_horizon()
        self.now = end

    def wait(self, end: float) -> None:
        """Sleep until `end`, or only until the bench has had its turn and may have changed something."""
        self._take_interrupt()
        if end > self._horizon:
            self._reach_horizon()
            self._take_interrupt()
        else:
            self.now = end

    def _reach_horizon(self) -> None:
        while not self._halted:
            self.now = min(self._allowed, self._watchdog_due)
            if self.now >= self._watchdog_due:
                self.reset("watchdog")
            self._pause()
            if not (self._hung or self._halted):
                return
        raise Halt

    def _take_interrupt(self) -> None:
        if self.interrupted:
            self.interrupted = False
            raise ConsoleInterrupt

    def ticks(self, per_second: int) -> int:
        self.spend(CALL_SECONDS)
        if self.interrupted:
            self._take_interrupt()
        return int((self.now - self._epoch) * per_second) & _TICKS_MASK

    def sleep(self, count: int, per_second: int) -> None:
        end = self.now + CALL_SECONDS + max(index(count), 0) / per_second
        while self.now < end:
            self.wait(end)

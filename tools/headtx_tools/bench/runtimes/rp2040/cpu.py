"""The emulated chip, driven without threads so that every run repeats exactly."""

import math
import operator
from collections.abc import Callable
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.execute_batch import execute_batch
from rp2040py.rp2040 import RP2040
from rp2040py.utils.logging import ConsoleLogger, LogLevel

CYCLE_NS = 8.0
_PERIPHERAL_HZ = 48_000_000  # what MicroPython selects; the emulator ignores the clock registers
_WATCHDOG_CTRL = 0
_BUS_METHODS = ("read_uint8", "read_uint16", "read_uint32", "write_uint8", "write_uint16", "write_uint32")


class Cpu:
    """Runs, stalls and resets an RP2040. `execute_batch` takes it in place of the emulator's own `Simulator`."""

    def __init__(self) -> None:
        # Any: the corrections replace methods, and the compiled classes differ from their stubs.
        self.rp2040: Any = RP2040()
        self.clock = self.rp2040.clock
        self.stopped = False
        self._until = 0.0
        self._stalled_until_ns = 0.0
        self._cycles_elsewhere = 0.0  # before the last reset, or in a stall
        self._deferred: list[Callable[[], None]] = []
        self._deadline = self.clock.create_alarm(self._stop)

        self.rp2040.logger = ConsoleLogger(LogLevel.ERROR)
        self.rp2040.load_bootrom(BOOTROM_B1)
        self.rp2040.clk_peri = _PERIPHERAL_HZ
        # MicroPython's fatal errors end at a breakpoint, which without a debugger locks the core up.
        self.rp2040.on_break = lambda code: self.stall(math.inf)
        self._pios = self.rp2040.pio
        self._shed_overhead()
        self.rp2040.leave_reset()

    @property
    def now(self) -> float:
        # The last instruction of a run may end a few cycles late; nobody outside is to see that.
        return min(float(self.clock.nanos) / 1e9, self._until)

    @property
    def awake_cycles(self) -> int:
        return round(self._cycles_elsewhere + int(self.rp2040.core.cycles))

    def run_until(self, t: float) -> None:
        if t <= self._until:
            return
        self._until = t
        clock, end_ns = self.clock, math.ceil(t * 1e9) + 1
        self._deadline.schedule(max(end_ns - clock.nanos, 0))
        while clock.nanos < end_ns:
            if clock.nanos < self._stalled_until_ns:
                step_ns = min(self._stalled_until_ns - clock.nanos, clock.nanos_to_next_alarm)
                self._cycles_elsewhere += step_ns / CYCLE_NS
                clock.tick(step_ns)
            else:
                self.stopped = False
                execute_batch(self, 1)  # type: ignore[arg-type]
            while self._deferred:
                self._deferred.pop(0)()

    def stall(self, until_ns: float) -> None:
        """Pass over time that the core would only spin through. It counts as awake."""
        self._stalled_until_ns = max(self._stalled_until_ns, until_ns)
        self.stopped = True

    def defer(self, action: Callable[[], None]) -> None:
        """Do something once the present instruction is over."""
        self._deferred.append(action)
        self.stopped = True

    def reset(self, *, power: bool) -> None:
        """Restart, as the watchdog does or from power-off. The flash is kept."""
        chip = self.rp2040
        self._cycles_elsewhere += chip.core.cycles
        self._stalled_until_ns = 0.0
        chip.pio = self._pios
        chip.enter_reset(from_watchdog=not power)
        chip.pio = []
        # The emulator would leave the watchdog running.
        chip.watchdog.write_uint32(_WATCHDOG_CTRL, 0)
        if power:
            chip.watchdog.reset()
            chip.sram[:] = bytes(len(chip.sram))
        chip.leave_reset()

    def _stop(self) -> None:
        self.stopped = True

    def _shed_overhead(self) -> None:
        """Spare the compiled core some Python work that it does for each instruction. No cycle count changes."""
        chip = self.rp2040
        # Each bus access looks its method up, in case it is overridden; this saves binding it anew.
        for name in _BUS_METHODS:
            setattr(chip, name, getattr(chip, name))
        # Nothing uses the PIO blocks, which would be polled.
        chip.pio = []
        # A debugger's hook on each call: any built-in of two arguments is cheaper than the stock lambda.
        chip.core.bl_taken = operator.is_

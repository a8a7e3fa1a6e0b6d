"""What the firmware needs of an RP2040 beyond MicroPython's common `machine`."""

from machine import mem32
from micropython import const

# RP2040 data sheet, section 4.7. These are beyond MicroPython's small integers, so they cannot be const().
_WATCHDOG_SCRATCH_0 = 0x4005800C
_WATCHDOG_CTRL_CLEAR = 0x4005B000
_ENABLE_BIT = const(30)

CONSOLE_BUFFER_BYTES = None  # USB holds the host back, and drops nothing


def read_note() -> int:
    return int(mem32[_WATCHDOG_SCRATCH_0])


def write_note(note: int) -> None:
    mem32[_WATCHDOG_SCRATCH_0] = note


def stop_watchdog() -> bool:
    mem32[_WATCHDOG_CTRL_CLEAR] = 1 << _ENABLE_BIT
    return True

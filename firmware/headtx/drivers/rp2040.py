"""What the firmware needs of an RP2040 or RP2350 beyond MicroPython's common `machine`."""

import sys

from machine import mem32
from micropython import const

# RP2040 data sheet, section 4.7. These are beyond MicroPython's small integers, so they cannot be const().
_WATCHDOG = 0x400D8000 if "RP2350" in getattr(sys.implementation, "_machine", "") else 0x40058000
_WATCHDOG_SCRATCH_0 = _WATCHDOG + 0x0C
_WATCHDOG_SCRATCH_4 = _WATCHDOG + 0x1C
_WATCHDOG_CTRL_CLEAR = _WATCHDOG + 0x3000
_ENABLED_MARK = 0x6AB73121  # `machine.WDT` leaves it in scratch register 4, and a deliberate restart clears it
_ENABLE_BIT = const(30)

# Section 4.1.2.7: the buffer control word of endpoint 2 IN, which is MicroPython's console.
_CONSOLE_IN_CONTROL = 0x50100090
_PACKET_WAITING = const(0x400)
_PACKET_BYTES = const(64)

CONSOLE_BUFFER_BYTES = None  # USB holds the host back, and drops nothing


def read_note() -> int:
    return int(mem32[_WATCHDOG_SCRATCH_0])


def write_note(note: int) -> None:
    mem32[_WATCHDOG_SCRATCH_0] = note


def reset_was_deliberate() -> bool:
    """The boot ROM after a UF2, and `machine.reset`, restart through the watchdog too. Ask before starting it."""
    return int(mem32[_WATCHDOG_SCRATCH_4]) != _ENABLED_MARK


def stop_watchdog() -> bool:
    mem32[_WATCHDOG_CTRL_CLEAR] = 1 << _ENABLE_BIT
    return True


def console_room() -> int:
    """How many bytes the console takes without waiting, once a poll has promised room for one.

    If the host has fetched the last USB packet, the next one leaves the buffer at once, and so makes room for as much.
    """
    return 1 if mem32[_CONSOLE_IN_CONTROL] & _PACKET_WAITING else _PACKET_BYTES

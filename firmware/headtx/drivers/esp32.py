"""What the firmware needs of an ESP32 beyond MicroPython's common `machine`."""

from machine import RTC

CONSOLE_BUFFER_BYTES = 258  # just under what it holds


def read_note() -> int:
    return int.from_bytes(RTC().memory()[:2], "little")


def write_note(note: int) -> None:
    RTC().memory(note.to_bytes(2, "little"))


def stop_watchdog() -> bool:
    """Only a reset stops it."""
    return False


def console_room() -> int:
    """Its UART has no flow control, and a write waits only for the wire."""
    return 1

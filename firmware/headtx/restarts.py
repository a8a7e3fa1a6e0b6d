"""Why the board last started. The firmware leaves a note in memory that outlives a reset but not a power cut."""

import io
import sys

import board
import machine

POWER, WATCHDOG, RESTART, SERVICE, CRASH, OUT_OF_MEMORY = (
    "power",
    "watchdog",
    "restart",
    "service",
    "exception",
    "out_of_memory",
)
_NOTES = (RESTART, SERVICE, CRASH, OUT_OF_MEMORY)
_NOTE_BASE = 0x7A10
_FILE = "crash.txt"
_LONGEST = 600


def cause() -> tuple[str, str]:
    """The cause and, for a crash, its traceback. Only the first call after a restart knows."""
    note = board.mcu.read_note() - _NOTE_BASE
    board.mcu.write_note(0)
    if 0 <= note < len(_NOTES):
        return _NOTES[note], _last_crash() if _NOTES[note] in (CRASH, OUT_OF_MEMORY) else ""
    reason = machine.reset_cause()
    return POWER if reason == machine.PWRON_RESET else WATCHDOG if reason == machine.WDT_RESET else "reset", ""


def announce(cause: str) -> None:
    board.mcu.write_note(_NOTE_BASE + _NOTES.index(cause))


def record_crash(error: Exception) -> None:
    announce(OUT_OF_MEMORY if isinstance(error, MemoryError) else CRASH)
    try:
        report = io.StringIO()
        sys.print_exception(error, report)
        text = report.getvalue()[-_LONGEST:].strip()
        # A board that crashes at every start must not wear out its flash.
        if text != _last_crash():
            with open(_FILE, "wb") as file:
                file.write(text.encode())
    except Exception:
        pass  # The restart matters more than its report.


def _last_crash() -> str:
    try:
        with open(_FILE, "rb") as file:
            return str(file.read(4 * _LONGEST).decode())
    except (OSError, UnicodeError):
        return ""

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
_NOTES = ("", RESTART, SERVICE, CRASH, OUT_OF_MEMORY)
_NOTE_BASE = 0x7A00  # plus an index into _NOTES, plus 16 for each crash report that differed from the one before
_MOST_REPORTS = 5  # a board that keeps crashing must not wear out its flash
_FILE = "crash.txt"
_LONGEST = 600


def cause() -> tuple[str, str]:
    """The cause and, for a crash, its traceback. Only the first call after a restart knows."""
    noted, reports = _read_note()
    _write_note("", reports)
    if noted in (CRASH, OUT_OF_MEMORY):
        return noted, _last_crash() if reports <= _MOST_REPORTS else "too many crashes since power-on to keep a report"
    if noted:
        return noted, ""
    reason = machine.reset_cause()
    if reason == machine.PWRON_RESET:
        return POWER, ""
    # Only a chip that uses its watchdog for other restarts too has this function.
    deliberate = getattr(board.mcu, "reset_was_deliberate", None)
    return WATCHDOG if reason == machine.WDT_RESET and not (deliberate and deliberate()) else "reset", ""


def announce(cause: str) -> None:
    _write_note(cause, 0)


def record_crash(error: Exception) -> None:
    noted, reports = OUT_OF_MEMORY if isinstance(error, MemoryError) else CRASH, _read_note()[1]
    _write_note(noted, reports)
    try:
        report = io.StringIO()
        sys.print_exception(error, report)
        text = report.getvalue()[-_LONGEST:].strip()
        if text != _last_crash():
            _write_note(noted, min(reports, _MOST_REPORTS) + 1)
            if reports < _MOST_REPORTS:
                with open(_FILE, "wb") as file:
                    file.write(text.encode())
    except Exception:
        pass  # The restart matters more than its report.


def _read_note() -> tuple[str, int]:
    reports, index = divmod(board.mcu.read_note() - _NOTE_BASE, 16)
    return (_NOTES[index], reports) if 0 <= reports < 16 and index < len(_NOTES) else ("", 0)


def _write_note(cause: str, reports: int) -> None:
    board.mcu.write_note(_NOTE_BASE + _NOTES.index(cause) + 16 * reports)


def _last_crash() -> str:
    try:
        with open(_FILE, "rb") as file:
            return str(file.read(4 * _LONGEST).decode())
    except (OSError, UnicodeError):
        return ""

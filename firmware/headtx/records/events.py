"""The event log: two files of checksummed lines, appended to in turn, which hold the last 200 to 400 entries."""

import json

from headtx.storage import envelope

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.storage.flash import Flash

    Entry = tuple[int, int, str, str, str]  # number, operating seconds, kind, subject, detail

CAME, WENT, UPSET, RESTART = "came", "went", "upset", "restart"
SETTING, TRIM, ACTION = "setting", "trim", "action"

FILES = ("events0.log", "events1.log")
_HEADER = envelope.checksummed(b"headtx-events 1") + b"\n"
_PER_FILE = 200
_MOST_WAITING = 60


class EventLog:
    def __init__(self, flash: "Flash") -> None:
        self._flash = flash
        self.waiting: list[Entry] = []
        self._skipped: dict[str, int] = {}
        self.number = 0  # of the next entry
        self.active = 0
        self.lines = 0  # in the active file, with its header
        self.seconds = 0  # of the last entry stored
        self.restart_loop = False
        self.urgent = False  # someone's action is waiting, and is stored whatever the budget says

    def add(self, seconds: int, kind: str, subject: str, detail: str = "") -> None:
        if kind in (CAME, WENT, UPSET) and len(self.waiting) >= _MOST_WAITING:
            # A chattering sensor must neither fill the heap nor push everything else out of the log.
            self._skipped[subject] = self._skipped.get(subject, 0) + 1
            return
        self._append(seconds, kind, subject, detail)
        self.urgent = self.urgent or kind in (SETTING, TRIM, ACTION)

    def store(self, seconds: int) -> None:
        """One write. If it fails, the entries are lost rather than kept for ever."""
        for subject in sorted(self._skipped):
            self._append(seconds, "skipped", subject, f"{self._skipped[subject]} more entries")
        entries, self.waiting, self._skipped, self.urgent = self.waiting, [], {}, False
        data = b"".join(envelope.checksummed(json.dumps(entry).encode()) + b"\n" for entry in entries)
        if self.lines > _PER_FILE:
            self.active, self.lines = self.active ^ 1, 0
        if self.lines:
            self._flash.append(FILES[self.active], data)
        else:
            self._flash.overwrite(FILES[self.active], _HEADER + data)
            self.lines = 1
        self.lines += len(entries)

    def _append(self, seconds: int, kind: str, subject: str, detail: str) -> None:
        self.waiting.append((self.number, seconds, kind, subject, detail))
        self.number += 1

"""The event log: two files of checksummed lines, appended to in turn, which hold the last 200 to 400 entries."""

import json

from headtx.storage import envelope
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from headtx.storage.flash import Flash

    Entry = tuple[int, int, str, str, str]  # number, operating seconds, kind, subject, detail

CAME, WENT, UPSET, RESTART = "came", "went", "upset", "restart"
SETTING, TRIM, ACTION = "setting", "trim", "action"

FILES = ("events0.log", "events1.log")
_HEADER = envelope.checksummed(b"headtx-events 1") + b"\n"
_PER_FILE = 200
_MOST_WAITING = 60
_RESTARTS_IN_A_LOOP = 5
_RESTART_LOOP_SECONDS = 600
_TAIL = 20


def _parse(line: bytes) -> "Entry | None":
    """None for the header, and for a damaged line: it takes no other with it."""
    try:
        number, seconds, kind, subject, detail = json.loads(envelope.checked(line.rstrip(b"\n")))
        return int(number), int(seconds), str(kind), str(subject), str(detail)
    except (StoreError, ValueError, TypeError):
        return None


class EventLog:
    def __init__(self, flash: "Flash") -> None:
        self._flash = flash
        self._waiting: list[Entry] = []
        self._skipped: dict[str, int] = {}
        self._number = 0  # of the next entry
        self._counts = [0, 0]
        self._active = 0
        self.seconds = 0  # of the last entry stored
        self.restart_loop = False
        self.urgent = False  # someone's action is waiting, and is stored whatever the budget says

    def load(self) -> None:
        newest: list[Entry] = []
        for index, name in enumerate(FILES):
            tail = []
            for line in self._flash.lines(name):
                self._counts[index] += 1
                tail.append(line)
                if len(tail) > _TAIL:
                    tail.pop(0)
            entries = [entry for entry in map(_parse, tail) if entry]
            if entries and entries[-1][0] >= self._number:
                self._number, self._active = entries[-1][0] + 1, index
            newest += entries
        if newest:
            self.seconds = max(newest)[1]
            recent = [entry for entry in newest if self.seconds - entry[1] < _RESTART_LOOP_SECONDS]
            self.restart_loop = sum(entry[2] == RESTART for entry in recent) >= _RESTARTS_IN_A_LOOP

    @property
    def waiting(self) -> bool:
        return bool(self._waiting)

    def add(self, seconds: int, kind: str, subject: str, detail: str = "") -> None:
        if kind in (CAME, WENT, UPSET) and len(self._waiting) >= _MOST_WAITING:
            # A chattering sensor must neither fill the heap nor push everything else out of the log.
            self._skipped[subject] = self._skipped.get(subject, 0) + 1
            return
        self._append(seconds, kind, subject, detail)
        self.urgent = self.urgent or kind in (SETTING, TRIM, ACTION)

    def store(self, seconds: int) -> None:
        """One write. If it fails, the entries are lost rather than kept for ever."""
        for subject in sorted(self._skipped):
            self._append(seconds, "skipped", subject, f"{self._skipped[subject]} more entries")
        entries, self._waiting, self._skipped, self.urgent = self._waiting, [], {}, False
        data = b"".join(envelope.checksummed(json.dumps(entry).encode()) + b"\n" for entry in entries)
        if self._counts[self._active] > _PER_FILE:
            self._active ^= 1
            self._counts[self._active] = 0
        if self._counts[self._active]:
            self._flash.append(FILES[self._active], data)
        else:
            self._flash.overwrite(FILES[self._active], _HEADER + data)
            self._counts[self._active] = 1
        self._counts[self._active] += len(entries)

    def page(self, before: int, count: int) -> "tuple[list[Entry], bool]":
        """The last `count` entries numbered below `before`, oldest first, and whether there are older ones."""
        stored = before if not self._waiting else min(before, self._waiting[0][0])
        entries = list(self._stored(min(before, self._number) - count - 1, stored))
        entries += [entry for entry in self._waiting if entry[0] < before]
        return entries[-count:], len(entries) > count

    def _stored(self, first: int, before: int) -> "Iterator[Entry]":
        """The entries from `first` on, and the one before them, which shows that there is more."""
        earlier = None
        for name in (FILES[self._active ^ 1], FILES[self._active]):
            for line in self._flash.lines(name):
                # Parsing is slow, so look at the number first.
                digits = line[10 : line.find(b",")]
                if not digits.isdigit() or int(digits.decode()) >= before:
                    continue
                if int(digits.decode()) < first:
                    earlier = line
                    continue
                for entry in (_parse(earlier) if earlier else None, _parse(line)):
                    if entry:
                        yield entry
                earlier = None
        entry = _parse(earlier) if earlier else None
        if entry:
            yield entry

    def _append(self, seconds: int, kind: str, subject: str, detail: str) -> None:
        self._waiting.append((self._number, seconds, kind, subject, detail))
        self._number += 1

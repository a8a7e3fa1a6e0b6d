"""Reads the event log back."""

import json

from headtx.records.events import FILES, RESTART
from headtx.records.lifetime import MOST_SECONDS
from headtx.storage import envelope
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from headtx.records.events import Entry, EventLog
    from headtx.storage.flash import Flash

_RESTARTS_IN_A_LOOP = 5
_RESTART_LOOP_SECONDS = 600
_RESTART_FIELD = json.dumps(RESTART).encode()
_SHORTEST_LINE = 20
_TAIL_BYTES = 4096  # holds that many restarts, each with a crash report


def _parse(line: bytes) -> "Entry | None":
    """None for the header, and for a damaged line: it takes no other with it."""
    try:
        number, seconds, kind, subject, detail = json.loads(envelope.checked(line.rstrip(b"\n")))
    except (StoreError, ValueError, TypeError):
        return None
    counts = all(isinstance(count, int) and 0 <= count <= MOST_SECONDS for count in (number, seconds))
    texts = all(isinstance(text, str) for text in (kind, subject, detail))
    return (number, seconds, kind, subject, detail) if counts and texts else None


def resume(log: "EventLog", flash: "Flash") -> None:
    """Find where the log ended before this start. The first reading waits for this, and parsing is slow."""
    restarts: list[bytes] = []
    for index, name in enumerate(FILES):
        tail = [line for line in flash.lines(name, _TAIL_BYTES) if len(line) >= _SHORTEST_LINE]
        last = _last_entry(tail)
        if last and last[0] >= log.number:
            log.number, log.seconds, log.active = last[0] + 1, last[1], index
        restarts += [line for line in tail if _RESTART_FIELD in line][-_RESTARTS_IN_A_LOOP:]
    log.lines = flash.count_lines(FILES[log.active])
    recent = [entry for entry in map(_parse, restarts) if entry and log.seconds - entry[1] < _RESTART_LOOP_SECONDS]
    log.restart_loop = sum(entry[2] == RESTART for entry in recent) >= _RESTARTS_IN_A_LOOP


def _last_entry(lines: list[bytes]) -> "Entry | None":
    for line in reversed(lines):
        if entry := _parse(line):
            return entry
    return None


def page(log: "EventLog", flash: "Flash", before: int, count: int) -> "tuple[list[Entry], bool]":
    """The last `count` entries numbered below `before`, oldest first, and whether there are older ones."""
    stored = before if not log.waiting else min(before, log.waiting[0][0])
    entries = list(_stored(log, flash, min(before, log.number) - count - 1, stored))
    entries += [entry for entry in log.waiting if entry[0] < before]
    return entries[-count:], len(entries) > count


def _stored(log: "EventLog", flash: "Flash", first: int, before: int) -> "Iterator[Entry]":
    """The entries from `first` on, and the one before them, which shows that there is more."""
    earlier = None
    for name in (FILES[log.active ^ 1], FILES[log.active]):
        for line in flash.lines(name):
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

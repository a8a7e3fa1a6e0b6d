"""Matches the console's replies to the lines that the bench typed. It does no I/O.

A line gets at most one reply, and replies come in order. But a line can be lost in a restart, a reply in a pulled
cable, and only the firmware knows what it takes for blank. So counting is not enough: whenever an earlier line is
still unanswered, a marker goes first, and a reply counts only if it directly follows the reply to its own marker.
"""

import re
from collections import OrderedDict
from dataclasses import dataclass

from headtx_tools.transport import wire
from headtx_tools.transport.wire import Reply

_MAX_WAITING = 100_000
_MARKER = re.compile(rb"sync\d{8}")


@dataclass
class Request:
    line: bytes
    reply: Reply | None = None
    closed: bool = False  # answered, or known never to be


class Conversation:
    def __init__(self) -> None:
        self._waiting: OrderedDict[bytes, Request] = OrderedDict()  # by marker, oldest first
        self._due: Request | None = None  # whose reply comes next
        self._count = 0
        self._unfinished = b""

    @property
    def quiet(self) -> bool:
        return not self._waiting

    def type(self, request: Request, *, marked: bool = False) -> bytes:
        """The bytes to send. `marked` is for a console that someone else types on too."""
        self._count += 1
        marker = wire.marker(self._count)
        data = request.line + b"\n"
        if marked or self._waiting:
            data = wire.CANCEL + marker + b"\n" + data
        else:
            self._due = request
        self._waiting[marker] = request
        if len(self._waiting) > _MAX_WAITING:
            self._close_oldest()
        return data

    def hear(self, data: bytes) -> bytes:
        """Take what the console printed, and return the part that was not for the bench."""
        *lines, self._unfinished = (self._unfinished + data).split(b"\n")
        rest = b"".join(line + b"\n" for line in lines if not self._claim(line))
        if self.quiet or len(self._unfinished) > wire.MAX_REPLY_BYTES:
            rest, self._unfinished = rest + self._unfinished, b""
        return rest

    def lose_place(self) -> None:
        """Bytes may have gone missing: trust nothing until the next marker."""
        self._due, self._unfinished = None, b""

    def give_up(self) -> None:
        while self._waiting:
            self._close_oldest()

    def _claim(self, line: bytes) -> bool:
        due = self._due
        if due is not None and line.rstrip(b"\r") == due.line:  # an echo, even if it looks like a reply
            return True
        reply = wire.parse_reply(line)
        # A marker's reply may be glued to half of a line that was cut off, so it need not parse.
        markers = [found for found in _MARKER.findall(line) if found in self._waiting]
        if markers and b'"ok"' in line and not (reply and reply["ok"]):
            while next(iter(self._waiting)) != markers[-1]:
                self._close_oldest()
            self._due = self._waiting[markers[-1]]
            if not self._due.line:
                self._close_oldest()
            return True
        if due is None or reply is None:
            return False
        due.reply = reply
        self._close_oldest()
        return True

    def _close_oldest(self) -> None:
        _, request = self._waiting.popitem(last=False)
        request.closed = True
        if request is self._due:
            self._due = None

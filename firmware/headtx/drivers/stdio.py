"""The console's port: USB serial on a Pico, a UART on an ESP32. It never blocks."""

import select
import sys
from time import ticks_diff, ticks_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    class Session(Protocol):
        @property
        def listening(self) -> bool: ...
        def feed(self, byte: int) -> None: ...
        def spoil(self, why: str) -> None: ...
        def output(self) -> bytes: ...


_BYTE_US = 86  # at 115200 baud
_MOVES_A_PASS = 48
_US_A_PASS = 3000
_GATHERED_BYTES = 64


def _ready(poller: "Any") -> bool:
    for _ in poller.ipoll(0):
        return True
    return False


class Stdio:
    def __init__(self, buffer_bytes: int | None, room: "Callable[[], int]") -> None:
        """`buffer_bytes`: how much a port without flow control holds before it drops what is typed.

        `room` gives how many bytes may be written after a poll.
        """
        self._room = room
        self._buffer_bytes = buffer_bytes
        self._looked = ticks_us()
        self._backlog_us = 0  # the most that can be waiting, as its time on the wire
        self._safe_bytes: int | None = None  # once it may have overflowed: how many more are sure to follow each other
        stdin: Any = sys.stdin
        stdout: Any = sys.stdout
        self._source, self._sink = stdin.buffer, stdout.buffer
        self._readable, self._writable = select.poll(), select.poll()
        self._readable.register(stdin, select.POLLIN)
        self._writable.register(stdout, select.POLLOUT)
        self._byte = bytearray(1)
        self._sending = b""

    @property
    def drained(self) -> bool:
        return not self._sending

    def exchange(self, session: "Session") -> bool:
        """Move a few bytes. True if more could move at once."""
        began = ticks_us()
        for _ in range(_MOVES_A_PASS):
            if not (self._read(session) if self.drained and session.listening else self._write(session)):
                return False
            if ticks_diff(ticks_us(), began) >= _US_A_PASS:
                break
        return True

    def _write(self, session: "Session") -> bool:
        while len(self._sending) < _GATHERED_BYTES and (piece := session.output()):
            self._sending += piece
        # A write that finds no room blocks for half a second.
        if not (self._sending and _ready(self._writable)):
            return False
        room = self._room()
        self._sink.write(self._sending[:room])
        self._sending = self._sending[room:]
        return True

    def _read(self, session: "Session") -> bool:
        waiting = _ready(self._readable)
        if self._buffer_bytes:
            self._watch_for_loss(session, waiting, self._buffer_bytes)
        if waiting:
            self._source.readinto(self._byte)
            session.feed(self._byte[0])
        return waiting

    def _watch_for_loss(self, session: "Session", waiting: bool, buffer_bytes: int) -> None:
        """A line with a piece missing might still be a valid command.

        Once the buffer may have been full, only the bytes then in it can be trusted, until it is next seen empty.
        """
        now, full_us = ticks_us(), buffer_bytes * _BYTE_US
        self._backlog_us = min(self._backlog_us + abs(ticks_diff(now, self._looked)), full_us) - _BYTE_US
        self._looked = now
        if not waiting:
            self._backlog_us, self._safe_bytes = 0, None
        elif self._safe_bytes is None:
            if self._backlog_us + _BYTE_US >= full_us:
                self._safe_bytes = buffer_bytes - 1
        elif self._safe_bytes:
            self._safe_bytes -= 1
        else:
            session.spoil("the console's buffer overflowed; send the line again")

"""The console's port: USB serial on a Pico, a UART on an ESP32. It never blocks."""

import select
import sys
from time import ticks_diff, ticks_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx.console.session import Session

_BYTE_US = 86  # at 115200 baud
_BYTES_A_PASS = 48
_US_A_PASS = 4000  # on a Pico a byte takes 0.1 to 0.6 ms, as the heap happens to lie


def _ready(poller: "Any") -> bool:
    for _ in poller.ipoll(0):
        return True
    return False


class Stdio:
    def __init__(self, buffer_bytes: int | None) -> None:
        """`buffer_bytes`: how much a port without flow control holds before it drops what is typed."""
        self._buffer_bytes = buffer_bytes
        self._began = self._looked = ticks_us()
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
        self._sent = 0

    @property
    def drained(self) -> bool:
        return self._sent == len(self._sending)

    def exchange(self, session: "Session") -> bool:
        """Move a few bytes. True if more could move at once."""
        byte, self._began = self._byte, ticks_us()
        for count in range(_BYTES_A_PASS):
            if count & 3 == 3 and ticks_diff(ticks_us(), self._began) >= _US_A_PASS:
                break
            if self._sent == len(self._sending):
                self._sending, self._sent = session.output(), 0
            if self._sending:
                # A poll promises room for one byte only, and a write that finds none blocks for half a second.
                if not _ready(self._writable):
                    return False
                byte[0] = self._sending[self._sent]
                self._sink.write(byte)
                self._sent += 1
            elif not session.listening:
                return False
            else:
                waiting = _ready(self._readable)
                if self._buffer_bytes:
                    self._watch_for_loss(session, waiting, self._buffer_bytes)
                if not waiting:
                    return False
                self._source.readinto(byte)
                session.feed(byte[0])
        return True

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

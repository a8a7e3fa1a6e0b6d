"""The console's port: USB serial on a Pico, a UART on an ESP32. It never blocks."""

import select
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx.console.session import Session

_BYTES_A_PASS = 48  # about 3 ms on a Pico


def _ready(poller: "Any") -> bool:
    for _ in poller.ipoll(0):
        return True
    return False


class Stdio:
    def __init__(self) -> None:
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
        byte = self._byte
        for _ in range(_BYTES_A_PASS):
            if self._sent == len(self._sending):
                self._sending, self._sent = session.output(), 0
            if self._sending:
                # A poll promises room for one byte only, and a write that finds none blocks for half a second.
                if not _ready(self._writable):
                    return False
                byte[0] = self._sending[self._sent]
                self._sink.write(byte)
                self._sent += 1
            elif session.listening and _ready(self._readable):
                self._source.readinto(byte)
                session.feed(byte[0])
            else:
                return False
        return True

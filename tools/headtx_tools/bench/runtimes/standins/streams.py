"""The standard streams, and the `select` module that polls them."""

from .module import Module, as_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Protocol

    from headtx_tools.bench.runtimes.mcu.console import Console

    class Writable(Protocol):
        def write(self, text: str) -> int: ...


_POLLIN = 1
_POLLOUT = 4


class _Buffer:
    def __init__(self, console: "Console") -> None:
        self._console = console

    def read(self, count: int) -> bytes:
        return self._console.read(count)

    def readinto(self, buffer: bytearray) -> int:
        buffer[:] = self._console.read(len(buffer))
        return len(buffer)

    def write(self, data: "bytes | str") -> int:
        return self._console.write(as_bytes(data))


class Stdio:
    """`sys.stdin` or `sys.stdout`: on a board, both are the console."""

    def __init__(self, console: "Console") -> None:
        self.buffer = _Buffer(console)

    def write(self, text: str) -> int:
        """Each line end is a write of its own, which matters when every write blocks."""
        data = as_bytes(text)
        for index, line in enumerate(data.split(b"\n")):
            if index:
                self.buffer.write(b"\r\n")
            if line:
                self.buffer.write(line)
        return len(data)


class _Poll:
    def __init__(self, console: "Console") -> None:
        self._poll = console.poll
        self._streams: list[tuple[object, int]] = []
        self._events = 0

    def register(self, stream: object, events: int = _POLLIN | _POLLOUT) -> None:
        if not isinstance(stream, (Stdio, _Buffer)):
            raise OSError("stream operation not supported")
        self.unregister(stream)
        self._streams.append((stream, events))
        self._events |= events

    modify = register

    def unregister(self, stream: object) -> None:
        self._streams = [entry for entry in self._streams if entry[0] is not stream]
        self._events = 0
        for _, events in self._streams:
            self._events |= events

    def poll(self, timeout_ms: int = -1) -> "list[tuple[object, int]]":
        ready = self._poll(self._events, timeout_ms)
        if not ready:
            return []
        return [(stream, events & ready) for stream, events in self._streams if events & ready]

    def ipoll(self, timeout_ms: int = -1) -> "Iterator[tuple[object, int]]":
        return iter(self.poll(timeout_ms))


def build_select(console: "Console") -> Module:
    return Module("select", poll=lambda: _Poll(console), POLLIN=_POLLIN, POLLOUT=_POLLOUT, POLLERR=8, POLLHUP=16)

"""One conversation: a line in, a line out. While a reply is on its way no more is read, so nothing piles up."""

from headtx.console import live, reply
from headtx.console.lines import LineEditor
from headtx.lazy import load
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from headtx.clock import Clock
    from headtx.device import Device

_FORGOTTEN_MS = 60000  # a half-typed `set` must not be completed by the next person's Enter
_LONGEST_REST_MS = 200  # each piece of a command leaves the measurement as much time as it took, up to this


class Session:
    def __init__(self, device: "Device", clock: "Clock") -> None:
        self.device = device
        self.echo = False
        self._clock = clock
        self._editor = LineEditor()
        self._typed = clock.now
        self._job: Callable[[], Any] | None = None
        self._job_needs_quiet = False
        self._rest_from, self._rest_ms = clock.now, 0
        self._pieces: Iterator[bytes] | None = None
        self._polled = False
        self._echoed = b""

    @property
    def listening(self) -> bool:
        return self._job is None and self._pieces is None and not self._echoed

    @property
    def idle(self) -> bool:
        return self._job is None and (self._pieces is None or self._polled)

    def feed(self, byte: int) -> None:
        """Only while `listening`."""
        self._typed = self._clock.now
        try:
            line = self._editor.feed(byte, self.echo)
            if line:
                self._accept(line)
        except ValueError as error:
            self._answer(reply.error(str(error)))
        if self.echo:
            self._echoed = self._editor.shown

    def spoil(self, why: str) -> None:
        self._editor.spoil(why)

    def work(self, quiet: bool) -> bool:
        """Run the waiting command, if it may run now. `quiet`: the measurement is between steps. True if it ran."""
        clock = self._clock
        if self._rest_ms and clock.since(self._rest_from) >= self._rest_ms:
            self._rest_ms = 0
        if self._job is None:
            if self._editor.unfinished and self.listening and clock.since(self._typed) > _FORGOTTEN_MS:
                self._editor.clear()
                self._answer(reply.error("a line was left unfinished for a minute, and has been dropped"))
        elif quiet if self._job_needs_quiet else not self._rest_ms:
            began = clock.now
            self._run(self._job)
            clock.tick()
            self._rest_from, self._rest_ms = clock.now, min(clock.since(began), _LONGEST_REST_MS)
            return True
        return False

    def output(self) -> bytes:
        """The next few bytes to send; empty if there are none."""
        if self._echoed:
            data, self._echoed = self._echoed, b""
            return data
        if self._pieces is None:
            return b""
        for piece in self._pieces:
            return piece
        self._pieces = None
        return b"\r\n"

    def _accept(self, line: bytes) -> None:
        self._polled = line == b"read"
        if self._polled:
            self._answer(live.read(self, []))
        else:
            self._job, self._job_needs_quiet = lambda: load("headtx.console.commands").run(self, line), False

    def _run(self, job: "Callable[[], Any]") -> None:
        self._job = None
        try:
            result = job()
        except ValueError as error:
            result = reply.error(str(error))
        except StoreError as error:
            result = reply.error(f"flash failed, and nothing was changed: {error}")
        if isinstance(result, reply.Table):
            self._answer(result)
        elif isinstance(result, reply.Later):
            self._job, self._job_needs_quiet = result.job, False
        else:
            self._job, self._job_needs_quiet = result, True

    def _answer(self, table: reply.Table) -> None:
        self._pieces = reply.pieces(table)

"""One conversation: a line in, a line out. While a reply is on its way no more is read, so nothing piles up."""

from headtx.console import commands, reply, words
from headtx.console.lines import LineEditor
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from headtx.clock import Clock
    from headtx.device import Device

_FORGOTTEN_MS = 60000  # a half-typed `set` must not be completed by the next person's Enter
_REST = 3  # times as long as a command took: the measurement keeps three quarters of the CPU


class Session:
    def __init__(self, device: "Device", clock: "Clock") -> None:
        self.device = device
        self.echo = False
        self._clock = clock
        self._editor = LineEditor()
        self._typed = clock.now
        self._job: Callable[[], Any] | None = None
        self._job_is_quick = self._job_needs_quiet = False
        self._rest_from, self._rest_ms = clock.now, 0
        self._pieces: Iterator[str] | None = None
        self._echoed = b""

    @property
    def listening(self) -> bool:
        return self._job is None and self._pieces is None and not self._echoed

    def feed(self, byte: int) -> None:
        """Only while `listening`."""
        self._typed = self._clock.now
        try:
            line = self._editor.feed(byte, self.echo)
            if line:
                self._accept(words.split(line))
        except ValueError as error:
            self._answer(reply.error(str(error)))
        if self.echo:
            self._echoed = self._editor.shown

    def spoil(self, why: str) -> None:
        self._editor.spoil(why)

    def work(self, quiet: bool) -> None:
        """Run the waiting command, if it may run now. `quiet`: the measurement is between steps."""
        clock = self._clock
        if self._rest_ms and clock.since(self._rest_from) >= self._rest_ms:
            self._rest_ms = 0
        if self._job is None:
            if self._editor.unfinished and self.listening and clock.since(self._typed) > _FORGOTTEN_MS:
                self._editor.clear()
                self._answer(reply.error("a line was left unfinished for a minute, and has been dropped"))
        elif self._job_is_quick:
            self._run(self._job)
        elif quiet if self._job_needs_quiet else not self._rest_ms:
            began = clock.now
            self._run(self._job)
            clock.tick()
            self._rest_from, self._rest_ms = clock.now, _REST * clock.since(began)

    def output(self) -> bytes:
        """The next few bytes to send; empty if there are none."""
        if self._echoed:
            data, self._echoed = self._echoed, b""
            return data
        if self._pieces is None:
            return b""
        for piece in self._pieces:
            return piece.encode()
        self._pieces = None
        return b"\r\n"

    def _accept(self, parts: list[str]) -> None:
        command = commands.find(parts[0], len(parts) - 1)
        self._job = lambda: command.run(self, parts[1:])
        self._job_is_quick, self._job_needs_quiet = command.quick, False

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
        else:
            self._job, self._job_is_quick, self._job_needs_quiet = result, False, True

    def _answer(self, table: reply.Table) -> None:
        self._pieces = reply.pieces(table)

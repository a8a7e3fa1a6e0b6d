"""One conversation: a line in, a line out. While a reply is on its way no more is read, so nothing piles up."""

from headtx.console import commands, reply
from headtx.console.caller import Caller
from headtx.console.lines import LineEditor
from headtx.device import Device
from headtx.steps import AT_QUIET
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from headtx.clock import Clock
    from headtx.steps import Steps

_FORGOTTEN_MS = 60000  # a half-typed `set` must not be completed by the next person's Enter


class Session:
    def __init__(self, device: Device, clock: "Clock", remote: bool = False) -> None:
        self._caller = Caller(device, remote)
        self._clock = clock
        self._editor = LineEditor()
        self._typed = clock.now
        self._job: Steps[reply.Table] | None = None
        self._job_needs_quiet = False
        self._pieces: Iterator[bytes] | None = None
        self._echoed = b""

    @property
    def listening(self) -> bool:
        return self._job is None and self._pieces is None and not self._echoed

    def feed(self, byte: int) -> None:
        """Only while `listening`."""
        self._typed = self._clock.now
        try:
            line = self._editor.feed(byte, self._caller.echo)
            if line:
                self._job, self._job_needs_quiet = commands.run(self._caller, line), False
        except ValueError as error:
            self._answer(reply.error(str(error)))
        if self._caller.echo:
            self._echoed = self._editor.shown

    def spoil(self, why: str) -> None:
        self._editor.spoil(why)

    def work(self, quiet: bool) -> bool:
        """Take one step of the command in hand, if it may be taken now. True if it was."""
        if self._job is None:
            if self._editor.unfinished and self.listening and self._clock.since(self._typed) > _FORGOTTEN_MS:
                self._editor.clear()
                self._answer(reply.error("a line was left unfinished for a minute, and has been dropped"))
            return False
        if self._job_needs_quiet and not quiet:
            return False
        self._step(self._job)
        return True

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

    def _step(self, job: "Steps[reply.Table]") -> None:
        try:
            self._job_needs_quiet = next(job) is AT_QUIET
        except StopIteration as end:
            self._answer(end.value)
        except ValueError as error:
            self._answer(reply.error(str(error)))
        except StoreError as error:
            self._answer(reply.error(f"flash failed, and nothing was changed: {error}"))
        except MemoryError:
            if self._job_needs_quiet:
                raise  # A change may be half made.
            self._answer(reply.error("there is too little memory for this command; send it in parts"))

    def _answer(self, table: reply.Table) -> None:
        self._job, self._pieces = None, reply.pieces(table)

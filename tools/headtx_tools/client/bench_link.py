"""The console of a bench in virtual time."""

from typing import TYPE_CHECKING

from headtx_tools.client.link import PortError
from headtx_tools.client.wire import Reply

if TYPE_CHECKING:
    from headtx_tools.bench.session import Session


class BenchLink:
    """Time passes only while it waits for a reply or sleeps. Closing it leaves the session open."""

    def __init__(self, session: "Session", name: str = "the bench") -> None:
        self.session = session
        self.name = name

    def ask(self, line: str, timeout: float | None = None) -> Reply:
        reply = self.session.ask(line) if timeout is None else self.session.ask(line, timeout)
        if reply.get("from") == "bench":
            raise PortError(f"{self.name}: {reply['error']}")
        return reply

    def monotonic(self) -> float:
        return self.session.runtime.now

    def sleep(self, seconds: float, /) -> None:
        self.session.run_until(self.session.runtime.now + seconds)

    def close(self) -> None:
        pass

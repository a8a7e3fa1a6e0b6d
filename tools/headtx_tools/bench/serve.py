"""A bench that runs in real time, with its console on a pseudo-terminal."""

import contextlib
import os
import re
import time
from collections import deque
from collections.abc import Callable
from typing import Self

from headtx_tools.bench.conversation import Conversation, Request
from headtx_tools.bench.rig import Rig
from headtx_tools.bench.scenario import Scenario, from_table
from headtx_tools.client import wire
from headtx_tools.errors import UserError

_TICK_SECONDS = 0.01
_BYTES_A_TICK = 128  # about the pace of a 115200 baud line
_MAX_STEP_SECONDS = 0.1
_PATIENCE_SECONDS = 5.0
_MAX_HISTORY = 10_000


def healthy_pt100() -> Scenario:
    """What is served when no scenario is given."""
    return from_table({"world": {"sensor1.celsius": 25}})


class Port:
    """A raw pseudo-terminal that never blocks. Its far end is held open, so that clients can come and go."""

    def __init__(self) -> None:
        if not hasattr(os, "openpty"):
            raise UserError("--serve needs a pseudo-terminal, which this system lacks; on Windows, use WSL")
        import tty

        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.name = os.ttyname(self._far)

    def read(self, size: int) -> bytes:
        try:
            return os.read(self._near, size)
        except BlockingIOError:
            return b""

    def write(self, data: bytes) -> int:
        """The number of bytes taken: fewer than given once the client has stopped reading."""
        with contextlib.suppress(BlockingIOError):
            return os.write(self._near, data)
        return 0

    def close(self) -> None:
        os.close(self._near)
        os.close(self._far)


class Server:
    """The console belongs to the client: the bench does not poll, and keeps its own events' replies to itself."""

    def __init__(self, scenario: Scenario, runtime: str, board: str) -> None:
        self.rig = Rig(scenario, runtime, board)
        try:
            self.console = Port()
        except BaseException:
            self.rig.runtime.close()
            raise
        self._coming = deque(scenario.events)
        self._conversation = Conversation()
        self._last_typed = 0.0
        self._half_line = b""  # of the client's

    def run(
        self,
        stopped: Callable[[], bool],
        on_trace: Callable[[list[tuple[float, float]]], None],
        on_violation: Callable[[float, str], None],
    ) -> None:
        """Keep pace with the clock, or fall behind it for good if the runtime is too slow."""
        hardware, runtime = self.rig.hardware, self.rig.runtime
        reported = 0
        before = time.monotonic()
        while not stopped():
            now = time.monotonic()
            self.step(min(now - before, _MAX_STEP_SECONDS))
            before = now

            hardware.advance(runtime.now)
            on_trace(hardware.trace[reported:])
            for t, what in hardware.violations:
                on_violation(t, what)
            # The models compare against their last row; the rest of the history would only grow.
            del hardware.trace[:-1], hardware.contact[:-1], hardware.violations[:]
            for history in (runtime.restarts, runtime.flash_writes):
                if len(history) > _MAX_HISTORY:
                    history.clear()
            reported = 1
            time.sleep(max(0.0, now + _TICK_SECONDS - time.monotonic()))

    def step(self, seconds: float) -> None:
        runtime = self.rig.runtime
        end = runtime.now + seconds
        typed = self.console.read(_BYTES_A_TICK)
        if typed and self.rig.world.usb != "unplugged":
            runtime.send(typed)
            self._half_line = re.split(rb"[\r\n\x03\x15]", self._half_line + typed)[-1][: wire.MAX_COMMAND_BYTES + 1]
        while self._coming and self._coming[0].t <= end:
            event = self._coming.popleft()
            runtime.run_until(event.t)
            self.rig.play(event, self._type)
        runtime.run_until(end)
        if end > self._last_typed + _PATIENCE_SECONDS:
            self._conversation.give_up()
        if printed := self._conversation.hear(runtime.receive()):
            self.console.write(printed)

    def close(self) -> None:
        self.console.close()
        self.rig.runtime.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _type(self, lines: list[bytes]) -> None:
        """Slip an event's lines in between the client's, and give the client back the line that it was typing."""
        if self.rig.world.usb == "unplugged":
            return
        # The empty request is a closing marker: without it, a line that gets no reply would take the client's next.
        data = b"".join(self._conversation.type(Request(line), marked=True) for line in [*lines, b""])
        self.rig.runtime.send(data + self._half_line)
        self._last_typed = self.rig.runtime.now

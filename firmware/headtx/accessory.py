"""What a modem or a display offers to the main loop. Whatever is wrong with it, it neither raises nor waits."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Accessory(Protocol):
        busy: bool  # flash writes and restarts should wait
        punctual: bool  # while busy: so should a collection, if it could make the next call late

        def service(self, quiet: bool) -> int:
            """Called at least every 35 ms. Returns the milliseconds for which it can be left alone."""

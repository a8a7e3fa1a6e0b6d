"""What `board.py` says that it has. One from the first release says it in other words, which only this module knows."""

import board

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx.clock import Clock
    from headtx.frontends.interface import FrontEnd
    from headtx.outputs.interface import Output

_FIRST_RELEASES_PARTS = ("input1", "input2", "modem", "loop_volts")
_first_release: "Any" = board


def has() -> tuple[str, ...]:
    if hasattr(board, "HAS"):
        return board.HAS
    return tuple(part for part in _FIRST_RELEASES_PARTS if part not in _first_release.LACKS)


def output(clock: "Clock") -> "Output":
    if hasattr(board, "output"):
        return board.output(clock)
    from headtx.outputs.loop import CurrentLoop

    return CurrentLoop(_first_release.dac(), clock)


def front_ends() -> "list[FrontEnd]":
    return board.front_ends() if hasattr(board, "front_ends") else [_first_release.front_end()]

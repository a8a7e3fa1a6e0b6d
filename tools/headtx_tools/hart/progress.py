"""A line on the terminal that shows that the slow wire is still moving."""

import sys
from typing import Self


class Progress:
    """Silent unless standard error is a terminal. It leaves nothing behind."""

    def __init__(self) -> None:
        self._width = 0

    def show(self, text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{text:<{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._width:
            self.show("")

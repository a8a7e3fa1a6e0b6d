"""Evaluates a generated table: a function of x, as a chain of cubics.

A table is little-endian float32s. Each row is `start, a, b, c, d`, and gives a + bu + cu² + du³ with u = x - start.
The rows are in rising order, and each holds until the next starts. One more number, the end, closes the table.
"""

from math import floor
from struct import unpack_from

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

ROW_FORMAT = "<5f"
ROW_BYTES = 20
END_FORMAT = "<f"
END_BYTES = 4

# At the most; enough that most cells lie within one row.
_CELLS_PER_ROW = 8


class Cubics:
    """A table, unpacked and indexed so that a look-up goes almost straight to its row.

    `at(x)` is the function's value, or None if x is outside the table or not a number.
    """

    def __init__(self, table: bytes) -> None:
        end_at = len(table) - END_BYTES
        self.low: float = unpack_from(ROW_FORMAT, table)[0]
        self.high: float = unpack_from(END_FORMAT, table, end_at)[0]

        # Each row gets the row below it as a sixth item.
        row: Any = None
        for at in range(0, end_at, ROW_BYTES):
            row = unpack_from(ROW_FORMAT, table, at) + (row,)

        # Equal cells of x, each with the highest row that reaches into it. They are a power of two wide, and those of a
        # negative x count from the end of the list, as a negative index does: so finding one makes no new float.
        first, last, shift = floor(self.low), floor(self.high), 0
        while last - first > _CELLS_PER_ROW * (end_at // ROW_BYTES):
            first, last, shift = first >> 1, last >> 1, shift + 1
        cells = [row] * (max(last + 1, 0) - min(first, 0))
        for cell in range(last, first - 1, -1):
            while floor(row[0]) >> shift > cell:
                row = row[5]
            cells[cell] = row
        self.at = _evaluator(self.low, self.high, shift, cells)


def _evaluator(low: float, high: float, shift: int, cells: "list[Any]") -> "Callable[[float], float | None]":
    """A closure, because MicroPython reads its variables sooner than attributes."""

    def at(x: float) -> float | None:
        # Naming the row's items would grow the frame beyond 11 words. MicroPython would then take it from the heap,
        # and each call would be slower than the last until the next collection.
        if low <= x and x <= high:
            row = cells[floor(x) >> shift]
            while x < row[0]:
                row = row[5]
            x = x - row[0]
            return ((row[4] * x + row[3]) * x + row[2]) * x + row[1]  # type: ignore[no-any-return]
        return None

    return at

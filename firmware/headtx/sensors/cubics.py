"""Evaluates a generated table: a function of x, as a chain of cubics.

A table is little-endian float32s. Each row is `start, a, b, c, d`, and gives a + bu + cu² + du³ with u = x - start.
The rows are in rising order, and each holds until the next starts. One more number, the end, closes the table.
"""

from math import floor
from struct import unpack_from

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ROW_FORMAT = "<5f"
ROW_BYTES = 20
END_FORMAT = "<f"
END_BYTES = 4

# Enough that most cells lie within one row.
_CELLS_PER_ROW = 4


class Cubics:
    """A table, unpacked and indexed so that a look-up goes almost straight to its row."""

    def __init__(self, table: bytes) -> None:
        end_at = len(table) - END_BYTES
        self.low: float = unpack_from(ROW_FORMAT, table)[0]
        self.high: float = unpack_from(END_FORMAT, table, end_at)[0]
        self._cells_per_x = _CELLS_PER_ROW * (end_at // ROW_BYTES) / (self.high - self.low)

        # Each row gets the row below it as a sixth item.
        row: Any = None
        for at in range(0, end_at, ROW_BYTES):
            row = unpack_from(ROW_FORMAT, table, at) + (row,)

        # Equal cells of x, each with the highest row that reaches into it. Those of a negative x count from the end
        # of the list, as a negative index does, which saves `at` a subtraction.
        first, last = floor(self.low * self._cells_per_x), floor(self.high * self._cells_per_x)
        self._cells = [row] * (max(last + 1, 0) - min(first, 0))
        for cell in range(last, first - 1, -1):
            while floor(row[0] * self._cells_per_x) > cell:
                row = row[5]
            self._cells[cell] = row

    def at(self, x: float) -> float | None:
        """The function's value, or None if x is outside the table or not a number."""
        # Naming the row's items would grow the frame beyond 11 words. MicroPython would then take it from the heap,
        # and each call would be slower than the last until the next collection.
        if not self.low <= x <= self.high:
            return None
        row = self._cells[floor(x * self._cells_per_x)]
        while x < row[0]:
            row = row[5]
        x -= row[0]
        y: float = ((row[4] * x + row[3]) * x + row[2]) * x + row[1]
        return y

"""Tables that were folded to fit a page, as one point a row: grids of ten degrees a row, and blocks side by side."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from headtx_tools.errors import UserError
from headtx_tools.fitting import headings, layout, numbers
from headtx_tools.fitting.layout import Table
from headtx_tools.fitting.sheets import MAX_ROWS, Row, Sheet, Stored
from headtx_tools.fitting.units import TEMPERATURE

_LEAST_OFFSETS = 4
_MOST_CAPTION_LINES = 3  # between a grid's rows; more text than that ends it


@dataclass(frozen=True)
class _Ruler:
    """A grid's header, such as "°C 0 1 2 ... 9"."""

    corner: str
    offsets: tuple[float, ...]
    first: int  # the column of the first offset
    closed: bool  # the rows repeat their temperature at the right

    def row_steps(self) -> tuple[float, float]:
        """Without and with a last column that repeats the next row's first."""
        step = abs(self.offsets[1] - self.offsets[0])
        return len(self.offsets) * step, (len(self.offsets) - 1) * step


@dataclass(frozen=True)
class _Line:
    row: Row
    base: float
    cells: list[tuple[float, str]]  # offset and value
    short: bool


def grid(sheet: Sheet) -> Table | None:
    """Each row starts with a temperature, to which each column's heading adds."""
    start = next((i for i, row in enumerate(sheet.rows[: layout.MAX_HEADER_ROW]) if _ruler(row, sheet)), None)
    if start is None or not (ruler := _ruler(sheet.rows[start], sheet)):
        return None
    bases = [base for row in sheet.rows[start + 1 : start + 9] if (base := _base(row, ruler)) is not None]
    if not any(round(abs(b - a), 6) in ruler.row_steps() for a, b in pairwise(bases)):
        return None

    lines, captions, footer = _scan(sheet, start, ruler)
    if not lines:
        return None
    points = _unfolded(lines)
    if len(points) > MAX_ROWS:
        raise UserError(f"its grid has too many values; the limit is {MAX_ROWS:,}")
    notes = ["It was read as a grid: each value is at its row's temperature plus its column's."]
    notes += [f"From line {footer[0].line}, lines that hold no point were left out."] if footer else []
    corner = headings.parse(ruler.corner)
    names = ("", ruler.corner) if corner and corner.quantity != TEMPERATURE else (ruler.corner, "")
    header = Row(sheet.rows[start].line, (names[0] or "temperature", names[1] or "values"))
    return Table(sheet, sheet.rows[:start] + captions, header, points, (0, 1), tuple(notes))


def stacked(table: Table) -> Table:
    """Blocks under a repeated header are one table, unless they share temperatures, as two sensors would."""
    if not table.header:
        return table
    names = table.header.cells[: table.header.width]
    first = next(n for n, name in enumerate(names) if name)
    starts = [n for n, name in enumerate(names) if name == names[first]]
    width = len(names) - starts[-1]
    block = names[first : first + width]
    own = [n for n, heading in headings.of_row(block).items() if heading.quantity == TEMPERATURE]
    if len(starts) < 2 or not own or any(names[start : start + width] != block for start in starts):
        return table
    rows = [row for row in table.body if len(layout.number_columns(row)) >= 2]
    parts = [[Row(row.line, row.cells[start : start + width]) for row in rows] for start in starts]
    parts = [[row for row in part if row.width] for part in parts]
    spans = [[t for row in part if (t := numbers.rough(row[own[0]])) is not None] for part in parts]
    if not all(spans) or any(max(a) > min(b) for a, b in pairwise(sorted(spans, key=min))):
        return table
    if wide := next((row for row in rows if row.width > len(names)), None):
        raise UserError(f"line {wide.line}: it has more cells than the header; separate the columns with semicolons")
    rest = [row for row in table.body if len(layout.number_columns(row)) < 2]
    body = sorted([row for part in parts for row in part] + rest, key=lambda row: row.line)
    note = f"The {len(starts)} blocks that stand side by side were read as one table."
    return replace(table, header=Row(table.header.line, block), body=body, notes=(note,))


def _ruler(row: Row, sheet: Sheet) -> _Ruler | None:
    columns = layout.number_columns(row)
    if len(columns) < _LEAST_OFFSETS or columns[-1] - columns[0] >= len(columns):
        return None
    offsets = tuple(numbers.rough(row[n]) or 0.0 for n in columns)
    steps = {round(b - a, 6) for a, b in pairwise(offsets)}
    if len(steps) != 1 or steps == {0} or 0 not in (offsets[0], offsets[-1]):
        return None
    corner = " ".join(filter(None, row.cells[: columns[0]]))
    first = 1 if sheet.delimiter == " " else max(columns[0], 1)
    # Spaces do not part a number from a "°C" after it.
    return _Ruler(corner, offsets, first, row.width > columns[-1] + 1 or "°" in row[columns[-1]])


def _base(row: Row, ruler: _Ruler) -> float | None:
    """The temperature that starts a row. 1,000 is a thousand here, since no row starts at 1."""
    number = numbers.parse(row[ruler.first - 1])
    if not number or row.width <= ruler.first:
        return None
    readings = [float(value) for value in sorted(number.readings.values(), key=abs) if abs(value) < 10**6]
    whole = (value for value in readings if any(value % step == 0 for step in ruler.row_steps()))
    return next(whole, readings[0] if readings else None)


def _scan(sheet: Sheet, start: int, ruler: _Ruler) -> tuple[list[_Line], list[Row], list[Row]]:
    """The grid's rows, the text between them, and the text below."""
    lines: list[_Line] = []
    captions: list[Row] = []
    text: list[Row] = []
    for row in sheet.rows[start + 1 :]:
        base = _base(row, ruler)
        if again := _ruler(row, sheet):
            if again.corner != ruler.corner:
                raise UserError(f"line {row.line}: a grid with another heading starts here; keep one of the two")
            ruler, captions, text = again, captions + text, []
        elif layout.is_filler(row):
            continue
        elif base is not None and len(text) <= _MOST_CAPTION_LINES:
            lines.append(_line(row, base, ruler, sheet))
            captions, text = captions + text, []
        elif len(layout.number_columns(row)) >= len(ruler.offsets) and not row[0].lower().startswith(("total", "sum")):
            raise layout.among_points(text[0] if text and base is not None else row)
        else:
            text.append(row)
    return lines, captions, text


def _line(row: Row, base: float, ruler: _Ruler, sheet: Sheet) -> _Line:
    values = list(row.cells[ruler.first : row.width])
    if ruler.closed and len(values) > 1 and values[-1] == row[ruler.first - 1]:
        values.pop()
    missing = len(ruler.offsets) - len(values)
    if missing < 0:
        raise UserError(f"line {row.line}: it has more values than the grid has columns; correct it")
    # Spaces leave no empty cells, so a short row is taken to start at its own temperature.
    short = missing > 0 and sheet.delimiter == " "
    offsets = ruler.offsets[missing:] if short and ruler.offsets[0] else ruler.offsets
    return _Line(row, base, [(offset, text) for offset, text in zip(offsets, values, strict=False) if text], short)


def _unfolded(lines: list[_Line]) -> list[Row]:
    at_base = sorted((line.base, text) for line in lines for offset, text in line.cells if offset == 0)
    rising = _trend([text for _, text in at_base])
    below_zero = any(line.base < 0 or line.row[0].startswith("-") for line in lines)
    points: dict[tuple[float, str], Row] = {}
    far_ends = []
    for line in lines:
        outwards = sorted(line.cells, key=lambda cell: abs(cell[0]))
        # Below zero, columns headed 0 to 9 count downwards in some tables and upwards in others. The values tell.
        unsigned = below_zero and line.base <= 0 and all(offset >= 0 for offset, _ in outwards)
        sign = -1 if unsigned and _trend([text for _, text in outwards]) * rising < 0 else 1
        temperatures = [round(line.base + sign * offset, 6) + 0.0 for offset, _ in outwards]
        for temperature, (_, text) in zip(temperatures, outwards, strict=True):
            points.setdefault((temperature, text), Row(line.row.line, (Stored(temperature), text)))
        if line.short:
            far_ends.append((line.row, temperatures[-1]))
    ends = (min(points)[0], max(points)[0]) if points else ()
    for row, temperature in far_ends:
        if temperature not in ends:
            raise UserError(f"line {row.line}: values are missing from it, and spaces do not show which; complete it")
    return list(points.values())


def _trend(texts: list[str]) -> float:
    values = [value for text in texts if (value := numbers.rough(text)) is not None]
    return float(np.sign(np.diff(values)).sum())

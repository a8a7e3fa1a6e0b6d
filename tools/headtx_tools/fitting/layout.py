"""The reader's first step: where in a sheet the table is, and what stands above and below it."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from headtx_tools.errors import UserError
from headtx_tools.fitting import headings, numbers, units
from headtx_tools.fitting.sheets import Row, Sheet
from headtx_tools.fitting.units import SIGNAL, TEMPERATURE
from headtx_tools.toml_file import shown

MAX_HEADER_ROW = 200
MAX_HEADER_LINES = 3
EXAMPLE = '"Temperature (°C),Resistance (Ω)" or "Temperature (°C),EMF (mV)"'

_SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|mean|average|mittelwert|count|min|max)\b:?")
_RESULT = re.compile(r"(?i)(r ?_?(0|25|tpw)|[abc]\d?|alpha|beta|delta|[αβδ]|rms)( ?[(\[].*)?|.*[:=].*")
_SWALLOWED_POINT = re.compile(r"\n.*\d ?[,;\t|] ?-?\d")
_SPOILED = re.compile(r"(?i)n/?a|nan|-?inf|#[A-Z/0]+[!?]?")
_NO_VALUE = re.compile(r"(?i)n/?a|nan|-*")


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    above: list[Row]  # the title and remarks
    header: Row | None  # its lines joined
    body: list[Row]  # the points, and all that follows them
    columns: tuple[int, int] | None = None  # temperature and signal, where the table's shape tells
    notes: tuple[str, ...] = ()
    header_lines: tuple[tuple[str, ...], ...] = ()  # as they stand again on each new page

    @property
    def named(self) -> bool:
        """Whether it says where its temperatures and its signal are."""
        return bool(self.columns or (self.header and names_both(self.header)))


def find(sheet: Sheet) -> Table | None:
    """The first block of numbers whose header names both quantities; failing that, the commonest kind of row."""
    rows = sheet.rows
    filled = [number_columns(row) for row in rows[: 2 * MAX_HEADER_ROW]]
    top = 0
    for index, columns in enumerate(filled[: MAX_HEADER_ROW + 1]):
        if len(columns) < 2:
            continue
        # Going up, since a title may happen to name both too.
        for end in range(index, top, -1):
            if table := next((table for table in _headed(sheet, end) if table.named), None):
                return table
        top = index + 1

    kinds = Counter(columns for columns in filled if len(columns) >= 2)
    if not kinds:
        return None
    first, *_, last = max(kinds, key=lambda columns: (kinds[columns], -columns[0]))
    start = next(index for index, columns in enumerate(filled) if len(columns) >= 2 and first in columns)
    if start > MAX_HEADER_ROW:
        return None
    # A mistyped first point must not pass for a title.
    while start and _is_mistyped(rows[start - 1], first):
        start -= 1
    end = start
    while end and _is_rule(rows[end - 1]):
        end -= 1
    for table in _headed(sheet, end):
        header = table.header or rows[start]
        # "Serial,1234" is a remark, and so is a sentence that spaces have cut up.
        remark = header.width == 2 and bool(numbers.parse(header[1])) and not _names(header, TEMPERATURE)
        aligned = header.width == rows[start].width or (sheet.delimiter != " " and header.width > last)
        if aligned and not remark and sum(map(bool, header.cells)) >= 2:
            return table
    return Table(sheet, rows[:start], None, rows[start:])


def point_rows(table: Table, columns: tuple[int, int]) -> tuple[list[Row], list[str]]:
    """The rows that must each hold a point, and notes on those that were left out."""
    points: list[Row] = []
    footer: list[Row] = []
    for row in table.body:
        if any(_SWALLOWED_POINT.search(cell) for cell in row.cells):
            raise UserError(f'line {row.line}: a quote (") is not closed, and hides the lines below; remove it')
        if is_filler(row) or row.cells in table.header_lines:
            continue
        set_apart = bool(footer) or (bool(points) and row.line > points[-1].line + 1)
        if _is_remark(row, columns, points[-1] if points else None, set_apart) or (footer and _is_prose(row, columns)):
            footer.append(row)
            if points and set_apart and _heads_results(row, columns):
                _check_no_more_points(table.body[table.body.index(row) :])
                break
        elif text := next((above for above in footer if any(above[n] for n in columns)), None):
            raise among_points(text)
        else:
            _check_width(table, row)
            points.append(row)
    notes = [f"From line {footer[0].line}, lines that hold no point were left out."] if footer else []

    # Of several sensors in one table, some have a shorter range.
    held = [i for i, row in enumerate(points) if not _NO_VALUE.fullmatch(row[columns[1]])]
    ends = points[: held[0]] + points[held[-1] + 1 :] if held else []
    if ends and all(len(number_columns(row)) >= 2 for row in ends):
        notes.append(
            f"Column {columns[1] + 1} has values only on lines {points[held[0]].line} to {points[held[-1]].line}."
        )
        points = points[held[0] : held[-1] + 1]
    return points, notes


def not_found(sheets: list[Sheet]) -> UserError:
    """Why no table was found, as closely as can be told."""
    rows = [row for sheet in sheets for row in sheet.rows[:MAX_HEADER_ROW]]
    if not rows:
        return UserError("it is empty; it needs a header and a line for each point")
    for row in rows:
        if names_both(row):
            return UserError(f"line {row.line}: no points follow this header; put two numbers on each line below it")
    return UserError(
        f"there is no header and no table of numbers in the first {MAX_HEADER_ROW} lines; it needs a line such as "
        f"{EXAMPLE}, and two numbers on each line below it"
    )


def among_points(row: Row) -> UserError:
    return UserError(
        f"line {row.line}: {shown(' '.join(filter(None, row.cells)))} stands among the points and is not one; "
        "correct it, remove it, or start it with #"
    )


def number_columns(row: Row) -> tuple[int, ...]:
    return () if is_filler(row) else tuple(n for n, cell in enumerate(row.cells) if cell and numbers.parse(cell))


def names_both(row: Row) -> bool:
    return len({heading.quantity == TEMPERATURE for heading in headings.of_row(row.cells).values()}) == 2


def is_filler(row: Row) -> bool:
    """A comment or a rule. A spreadsheet's #N/A and a point's #1 are neither."""
    return bool(re.match(r"#(?!\d|[A-Z/0]+[!?]|N/A|#+$)|//", row[0])) or _is_rule(row)


def _is_rule(row: Row) -> bool:
    return not any(cell.strip("-=_:+*# ") for cell in row.cells)


def _names(row: Row, quantity: str) -> bool:
    return any(heading.quantity == quantity for heading in headings.of_row(row.cells).values())


def _headed(sheet: Sheet, end: int) -> list[Table]:
    """The table with each header that could end above row `end`, the one of most lines first."""
    rows, tables = sheet.rows, []
    first = next((row for row in rows[end:] if len(number_columns(row)) >= 2), None)
    header = None
    for top in range(end - 1, max(end - MAX_HEADER_LINES, 0) - 1, -1):
        upper = _respaced(rows[top], first) if sheet.delimiter == " " and first else rows[top]
        if header and not _continues(header, upper, sheet.delimiter):
            break
        header = _joined(upper, header) if header else upper
        if sheet.delimiter != " " or not first or header.width <= first.width:
            lines = tuple(row.cells for row in rows[top:end])
            tables.append(Table(sheet, rows[:top], header, rows[end:], header_lines=lines))
    return tables[::-1]


def _respaced(header: Row, first: Row) -> Row:
    """With as many cells as the first point, if its words can be grouped so."""
    text = header.text.lstrip("#% ")
    cells = header.cells[1:] if header[0] in ("#", "%") else header.cells
    with_roles: list[str] = []
    for cell in cells:
        name, role = headings.parse(with_roles[-1]) if with_roles else None, headings.parse(cell)
        if name and role and name.quantity != TEMPERATURE and not name.role and role.role and role.quantity == SIGNAL:
            with_roles[-1] += " " + cell
        else:
            with_roles.append(cell)
    only_units = text.split() if all(units.find(word.strip("()[]")) for word in text.split()) else []
    groupings = (cells, re.split(r"\s{2,}|\t", text), with_roles, only_units)
    return replace(header, cells=tuple(next((each for each in groupings if len(each) == first.width), cells)))


def _continues(lower: Row, upper: Row, delimiter: str) -> bool:
    """Whether two lines are one header, as opposed to a header under a title."""
    cells = [cell.strip("()[] ") for cell in lower.cells if cell]
    if not headings.of_row(upper.cells) or number_columns(upper) or any(re.match(r"[-+]?\d", c) for c in cells[:1]):
        return False
    # Part numbers stand beside a unit. Beside anything else, numbers are a mistyped point's.
    if number_columns(lower) and not any(map(units.find, cells)):
        return False
    if (delimiter == " " and upper.width != lower.width) or (upper.width == 1 and lower[0]):
        return False
    if names_both(lower):
        return not any(map(headings.names_quantity, cells))
    return len(cells) >= 2 or all(map(units.find, cells))


def _joined(upper: Row, lower: Row) -> Row:
    cells, name = [], ""
    for n in range(max(upper.width, lower.width)):
        # A merged cell spans the empty ones to its right.
        name = upper[n] or (name if lower[n] else "")
        cells.append(f"{name} ({lower[n].strip('()[] ')})" if name and lower[n] else name or lower[n])
    return Row(upper.line, tuple(cells))


def _is_mistyped(row: Row, first: int) -> bool:
    if _SPOILED.fullmatch(row[first]):
        return bool(number_columns(row))
    return bool(re.match(r"[-+]?[.,]?\d", row[first])) and not re.search(r"[^\W\d]{3}", " ".join(row.cells))


def _is_remark(row: Row, columns: tuple[int, int], last_point: Row | None, set_apart: bool) -> bool:
    """Whether it was not meant as a point. One that is mistyped was."""
    if any(_SUMMARY.fullmatch(cell) for cell in row.cells[: max(columns)]):
        return True
    values = [numbers.parse(row[n]) for n in columns]
    filled = [n for n, cell in enumerate(row.cells) if cell]
    label = next((n for n in columns if _RESULT.fullmatch(row[n]) and row[n][0].isalpha()), filled[0])
    # Such as "R0,100.02" or "Serial number;1234", in a column where the points have no such words.
    if row[label][0].isalpha() and last_point and not last_point[label][:1].isalpha():
        if set_apart and (len(row[label]) > 4 or not all(values)):
            return True
        if _RESULT.fullmatch(row[label]) and not all(values):
            return True
    if any(values):
        return row[0].endswith(":") and not all(values)
    text = " ".join(row.cells)
    return not (re.search(r"\d", text) and not re.search(r"[^\W\d]{3}", text) and any(row[n] for n in (0, *columns)))


def _is_prose(row: Row, columns: tuple[int, int]) -> bool:
    """Such as a numbered footnote."""
    cells = [row[n] for n in columns]
    return not any(map(numbers.parse, cells)) or any(re.search(r"[^\W\d]{3} [^\W\d]", cell) for cell in cells)


def _heads_results(row: Row, columns: tuple[int, int]) -> bool:
    """Such as "R0,A,B" or "t,residual": the numbers below it are not points."""
    names = [row[n] for n in columns]
    if not all(name[:1].isalpha() for name in names):
        return False
    return all(map(_RESULT.fullmatch, names)) or (_names(row, TEMPERATURE) and not names_both(row))


def _check_no_more_points(rows: list[Row]) -> None:
    if header := next((row for row in rows if names_both(row) and not number_columns(row)), None):
        raise UserError(f"line {header.line}: a second table of points starts here; keep one of the two")


def _check_width(table: Table, row: Row) -> None:
    """A delimiter inside a number shifts the cells, and 138,51 would be read as 138."""
    model, delimiter = table.header or table.body[0], table.sheet.delimiter
    extra = [cell for cell in row.cells[model.width :] if cell]
    if table.sheet.name or (extra and extra[0].startswith("#")):
        return
    if (
        any(map(numbers.parse, extra))
        or (extra and delimiter == ",")
        or (delimiter == " " and row.width != model.width)
    ):
        remedy = (
            "if its numbers have commas in them, separate the columns with semicolons"
            if delimiter == ","
            else "give each column one heading, and separate them with semicolons"
        )
        raise UserError(f"line {row.line}: it has {row.width} cells, but line {model.line} has {model.width}; {remedy}")

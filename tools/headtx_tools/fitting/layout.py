"""Where in a sheet the points are: the header, the two columns, and the rows that belong to them."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

from headtx_tools.errors import UserError
from headtx_tools.fitting import headings, numbers, units
from headtx_tools.fitting.headings import Heading
from headtx_tools.fitting.sheets import Row, Sheet
from headtx_tools.fitting.units import RESISTANCE, TEMPERATURE
from headtx_tools.toml_file import shown

MAX_HEADER_ROW = 200
EXAMPLE = '"Temperature (°C),Resistance (Ω)" or "Temperature (°C),EMF (mV)"'

_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average|mittelwert|count|min|max)\b:?", re.IGNORECASE)
_SWALLOWED_POINT = re.compile(r"\n.*\d ?[,;\t|] ?-?\d")


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header: Row | None
    start: int  # the index of the first row of points
    columns: tuple[int, int]  # temperature and signal; without a header, in either order


def headed(sheet: Sheet, resistance_only: bool, chosen: tuple[int, int] | None) -> Layout | None:
    """The first row that names both quantities and has numbers below it. Those above it are a title."""
    rows = sheet.rows
    for index, row in enumerate(rows[:MAX_HEADER_ROW]):
        if not _is_header(row, chosen):
            continue
        header, start = row, index + 1
        if start < len(rows) and _holds_units(rows[start]):
            cells = (f"{row[n]} ({unit})" if (unit := rows[start][n]) else row[n] for n in range(len(row.cells)))
            header, start = replace(row, cells=tuple(cells)), start + 1
        above_points = takewhile(
            lambda below: sum(map(bool, map(numbers.parse, below.cells))) < 2, rows[start:MAX_HEADER_ROW]
        )
        if any(_is_header(below, chosen) for below in above_points):
            continue  # a title that happens to name both
        first = next((below for below in rows[start:] if not _is_filler(below)), None)
        if first and any(numbers.parse(first[n]) for n in row_headings(header)):
            columns = chosen or (_column(header, True, False), _column(header, False, resistance_only))
            return Layout(sheet, header, start, columns)
    return None


def bare(sheet: Sheet, chosen: tuple[int, int] | None) -> Layout | None:
    """The first row that is two numbers and nothing else."""
    for index, row in enumerate(sheet.rows[:MAX_HEADER_ROW]):
        filled = chosen or [n for n, cell in enumerate(row.cells) if cell]
        if len(filled) == 2 and all(numbers.parse(row[n]) for n in filled):
            # A mistyped first point must not pass for a title.
            while index and _is_point(sheet.rows[index - 1], (filled[0], filled[1])):
                index -= 1
            return Layout(sheet, None, index, (filled[0], filled[1]))
    return None


def point_rows(layout: Layout) -> tuple[list[Row], list[Row]]:
    """The rows that must each hold a point, and the footer."""
    points: list[Row] = []
    footer: list[Row] = []
    for row in layout.sheet.rows[layout.start :]:
        if any(_SWALLOWED_POINT.search(cell) for cell in row.cells):
            raise UserError(f'line {row.line}: a quote (") is not closed, and hides the lines below; remove it')
        if _is_filler(row) or (layout.header and row.cells == layout.header.cells):
            continue
        cells = [row[n] for n in layout.columns]
        set_apart = bool(footer) or (bool(points) and row.line > points[-1].line + 1)
        # Such as "Serial number;1234" below the table.
        labelled = bool(re.match(r"[^\W\d]{2}", row[0])) and not all(map(numbers.parse, cells))
        if (
            any(_SUMMARY.fullmatch(cell) for cell in row.cells[: max(layout.columns)])
            or (labelled and (row[0].endswith(":") or (set_apart and 0 in layout.columns and len(row[0]) > 4)))
            or not _is_point(row, layout.columns)
        ):
            footer.append(row)
        elif text := next((above for above in footer if any(above[n] for n in layout.columns)), None):
            raise UserError(
                f"line {text.line}: {_quoted(text)} stands among the points and is not one; "
                "correct it, remove it, or start it with #"
            )
        else:
            _check_width(layout, row)
            points.append(row)
    return points, footer


def missing_header(sheets: list[Sheet]) -> UserError:
    """Why no header was found, as closely as can be told."""
    rows = [row for sheet in sheets for row in sheet.rows[:MAX_HEADER_ROW]]
    if not rows:
        return UserError("it is empty; it needs a header and a line for each point")
    for row in rows:
        if _is_header(row, None):
            return UserError(f"line {row.line}: no points follow this header; put two numbers on each line below it")
    return UserError(
        f"line {rows[0].line}: there is no header that names a temperature and a resistance or voltage, and the "
        f"numbers alone do not tell; put a line such as {EXAMPLE} above the points"
    )


def row_headings(row: Row) -> dict[int, Heading]:
    cells = (row[0].lstrip("# "), *row.cells[1:])
    return {n: heading for n, cell in enumerate(cells) if cell and (heading := headings.parse(cell))}


def _is_header(row: Row, chosen: tuple[int, int] | None) -> bool:
    found = row_headings(row)
    if chosen:
        return all(n in found for n in chosen)
    return len({heading.quantity == TEMPERATURE for heading in found.values()}) == 2


def _holds_units(row: Row) -> bool:
    """A second line of the header, as opposed to a header under a title."""
    cells = [cell.strip("()[] ") for cell in row.cells]
    return any(map(units.find, cells)) and not any(map(numbers.parse, cells)) and all(len(c) < 11 for c in cells)


def _column(header: Row, temperature: bool, resistance_only: bool) -> int:
    ranks = {
        n: (resistance_only and heading.quantity != RESISTANCE, heading.weak, heading.unclear)
        for n, heading in row_headings(header).items()
        if (heading.quantity == TEMPERATURE) == temperature
    }
    what = "temperature" if temperature else "sensor's signal"
    best = [n for n, rank in ranks.items() if rank == min(ranks.values())]
    if not best:
        raise UserError(f"line {header.line}: no heading, with the unit below it, is the {what}; use {EXAMPLE}")
    if len(best) > 1:
        names = " and ".join(f"{n + 1} {shown(header[n])}" for n in best[:4])
        raise UserError(
            f"line {header.line}: columns {names} could each be the {what}; "
            "choose with --columns T,S, the numbers of the temperature's and the signal's"
        )
    return best[0]


def _is_filler(row: Row) -> bool:
    """A comment, or a rule such as ------. A spreadsheet's #N/A and a point's #1 are neither."""
    comment = re.match(r"#(?!\d|[A-Z/0]+[!?]|N/A|#+$)|//", row[0])
    return bool(comment) or not any(cell.strip("-=_:+*# ") for cell in row.cells)


def _is_point(row: Row, columns: tuple[int, int]) -> bool:
    """Whether it was meant as one, even if it is mistyped."""
    if any(numbers.parse(row[n]) for n in columns):
        return True
    text = " ".join(row.cells)
    return bool(re.search(r"\d", text)) and not re.search(r"[^\W\d]{3}", text) and any(row[n] for n in (0, *columns))


def _check_width(layout: Layout, row: Row) -> None:
    """A delimiter inside a number shifts the cells, and 138,51 would be read as 138."""
    model = layout.header or layout.sheet.rows[layout.start]
    width = max(n for n, cell in enumerate(model.cells) if cell) + 1
    extra = [cell for cell in row.cells[width:] if cell]
    if layout.sheet.name or (extra and extra[0].startswith("#")):
        return
    delimiter = layout.sheet.delimiter
    if any(map(numbers.parse, extra)) or (extra and delimiter == ",") or (delimiter == " " and len(row.cells) != width):
        remedy = (
            "if its numbers have commas in them, separate the columns with semicolons"
            if delimiter == ","
            else "give each column one heading, and separate them with semicolons"
        )
        count = max(n for n, cell in enumerate(row.cells) if cell) + 1
        raise UserError(f"line {row.line}: it has {count} cells, but line {model.line} has {width}; {remedy}")


def _quoted(row: Row) -> str:
    return shown(" ".join(filter(None, row.cells)))

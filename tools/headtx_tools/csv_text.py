"""CSV in which text stays text when a spreadsheet opens it."""

import csv
import io
from collections.abc import Iterable

from headtx_tools.text import printable


def cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe first. Numbers are left alone."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return "'" + text if text.lstrip(' "')[:1] in ("=", "+", "-", "@") else text


def table(rows: Iterable[Iterable[object]]) -> str:
    """None is an empty cell."""
    text = io.StringIO()
    # Where the list separator is a semicolon, a spreadsheet starts a new cell at one, whatever the quotes.
    safe = ([_after_semicolons(cell(value)) for value in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(safe)
    return text.getvalue()


def _after_semicolons(value: object) -> object:
    return ";".join(str(cell(part)) for part in value.split(";")) if isinstance(value, str) else value

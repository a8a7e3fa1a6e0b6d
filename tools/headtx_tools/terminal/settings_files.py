"""What `headtx diff` and `headtx apply` have in common."""

import sys
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

import click

from headtx_tools import toml_file
from headtx_tools.client import Reply
from headtx_tools.settings_file.document import SettingsFile, read
from headtx_tools.settings_file.planning import Change, Plan
from headtx_tools.text import printable
from headtx_tools.views import display

_Command = TypeVar("_Command", bound=Callable[..., Any])
_MOST_PAIRS_SHOWN = 3


def file_options(command: _Command) -> _Command:
    file = click.argument("path", metavar="FILE", type=click.Path(path_type=Path, allow_dash=True, readable=False))
    calibration = click.option(
        "--calibration/--no-calibration",
        default=None,
        help="Take the file's trims on any board, or on none. By default, only on the board that they came from.",
    )
    reset = click.option("--reset", is_flag=True, help="Start from a factory reset, not from the present settings.")
    return file(calibration(reset(command)))


def load(path: Path) -> SettingsFile:
    if str(path) == "-":
        with toml_file.located("standard input"):
            return read(sys.stdin.buffer.read(toml_file.MAX_BYTES + 1))
    with toml_file.located(printable(str(path))):
        return read(toml_file.read_bytes(path))


def as_json(plan: Plan) -> Reply:
    return {"changes": [asdict(change) for change in plan.changes], "notes": plan.notes, "reset": bool(plan.defaults)}


def lines(plan: Plan, old: str, new: str) -> list[str]:
    """The changes under these headings, and the notes."""
    rows = [row for change in plan.changes for row in _rows(change)]
    return [*(display.columns([("setting", old, new), *rows]) if rows else []), *plan.notes]


def _rows(change: Change) -> list[tuple[str, str, str]]:
    old, new = change.old, change.new
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new) > _MOST_PAIRS_SHOWN:
        pairs = enumerate(zip(old, new, strict=True), 1)
        return [(f"{change.name}, pair {n}", _text(a), _text(b)) for n, (a, b) in pairs if a != b]
    return [(change.name, _text(old), _text(new))]


def _text(value: Any) -> str:
    if isinstance(value, list) and len(value) > _MOST_PAIRS_SHOWN:
        return f"{len(value)} pairs, {display.value_text(value[0])} to {display.value_text(value[-1])}"
    return "none" if value is None else display.value_text(value)

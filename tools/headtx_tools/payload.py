"""Where the files that go on a board are, in a checkout and in an installed package alike."""

import ast
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

import headtx
from headtx_tools.errors import UserError

DEFAULT_BOARD = "pico"

_Row = TypeVar("_Row")
_PACKAGE = Path(headtx.__file__).parent
_INSTALLED = Path(__file__).parent / "carried"
_IN_CHECKOUT = (_PACKAGE.parent.parent / "boards").is_dir() and _PACKAGE.parent.name == "firmware"
_MAIN = _PACKAGE.parent / "main.py" if _IN_CHECKOUT else _INSTALLED / "main.py"
_BOARDS = _PACKAGE.parent.parent / "boards" if _IN_CHECKOUT else _INSTALLED / "boards"


def board_names() -> list[str]:
    return sorted(path.parent.name for path in _BOARDS.glob("*/board.py"))


def sources(board: str) -> dict[str, bytes]:
    """The firmware's source for a board, by its path on that board: `main.py`, `board.py`, `headtx/...`."""
    paths = {"main.py": _MAIN, "board.py": _board_file(board)}
    paths.update({path.relative_to(_PACKAGE.parent).as_posix(): path for path in sorted(_PACKAGE.rglob("*.py"))})
    return {name: path.read_bytes() for name, path in paths.items()}


def lacks(board: str) -> tuple[str, ...]:
    """The parts that a board does without."""
    return tuple(ast.literal_eval(_assigned(board, "LACKS")))


def mcu(board: str) -> str:
    """The name of its microcontroller's driver."""
    return ast.unparse(_assigned(board, "mcu"))


def for_chips(board: str, by_driver: Mapping[str, _Row], what: str) -> _Row:
    """The row for the driver, or the drivers joined by `+`, that the board imports from."""
    imports = [node for node in ast.walk(_parsed(board)) if isinstance(node, ast.ImportFrom)]
    modules = {node.module for node in imports}
    for drivers, row in by_driver.items():
        if {f"headtx.drivers.{name}" for name in drivers.split("+")} <= modules:
            return row
    raise UserError(f"there is no {what} for the chips of boards/{board}/board.py; see docs/porting.md")


def _board_file(board: str) -> Path:
    if board not in board_names():
        raise UserError(f"there is no board {board!r}; use one of {', '.join(board_names())}")
    return _BOARDS / board / "board.py"


def _parsed(board: str) -> ast.Module:
    """Importing it would need `machine`."""
    return ast.parse(_board_file(board).read_bytes())


def _assigned(board: str, name: str) -> ast.expr:
    for node in _parsed(board).body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            return node.value
    raise UserError(f"boards/{board}/board.py does not set {name}; see docs/porting.md")

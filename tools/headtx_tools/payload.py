"""Where the files that go on a board are, in a checkout and in an installed package alike."""

from pathlib import Path

import headtx
from headtx_tools.errors import UserError

DEFAULT_BOARD = "pico"

_PACKAGE = Path(headtx.__file__).parent
_INSTALLED = Path(__file__).parent / "carried"
_IN_CHECKOUT = (_PACKAGE.parent.parent / "boards").is_dir() and _PACKAGE.parent.name == "firmware"
_MAIN = _PACKAGE.parent / "main.py" if _IN_CHECKOUT else _INSTALLED / "main.py"
_BOARDS = _PACKAGE.parent.parent / "boards" if _IN_CHECKOUT else _INSTALLED / "boards"


def board_names() -> list[str]:
    return sorted(path.parent.name for path in _BOARDS.glob("*/board.py"))


def sources(board: str) -> dict[str, bytes]:
    """The firmware's source for a board, by its path on that board: `main.py`, `board.py`, `headtx/...`."""
    if board not in board_names():
        raise UserError(f"there is no board {board!r}; use one of {', '.join(board_names())}")
    paths = {"main.py": _MAIN, "board.py": _BOARDS / board / "board.py"}
    paths.update({path.relative_to(_PACKAGE.parent).as_posix(): path for path in sorted(_PACKAGE.rglob("*.py"))})
    return {name: path.read_bytes() for name, path in paths.items()}

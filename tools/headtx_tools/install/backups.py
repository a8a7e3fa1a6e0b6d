"""Copies of a board's stored files on the PC: a folder for each board's id, and in it one for each `headtx flash`."""

import itertools
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path

import click

from headtx.settings import record
from headtx_tools.errors import UserError
from headtx_tools.install.atomic import replace_file

MAX_FILE_BYTES = 256 * 1024  # far more than any of the firmware's
_STORED = re.compile(r"[a-z0-9_]+\.(dat|log|bad)|crash\.txt")


def home() -> Path:
    return Path(click.get_app_dir("headtx"))


def is_stored(name: str, size: int) -> bool:
    """Whether a file may be one that the firmware keeps."""
    return bool(_STORED.fullmatch(name)) and size <= MAX_FILE_BYTES


def save(board_id: str, files: Mapping[str, bytes]) -> Path:
    """No earlier backup is overwritten: it may be the last with the settings in it."""
    stamp = f"{datetime.now(UTC):%Y%m%d-%H%M%S}"
    folders = (_folder_of(board_id) / f"{stamp}-{number}" for number in itertools.count(1))
    folder = next(folder for folder in folders if not folder.exists())
    for name in settings_last(files):
        replace_file(folder / name, files[name])
    return folder


def load(folder: Path, board_id: str) -> dict[str, bytes]:
    if folder.resolve().parent.name != board_id:
        raise UserError(
            f"{folder} is not in a folder named {board_id}, so it is another board's, and its trims would be wrong "
            "here; give one of this board's backups"
        )
    try:
        found = [path for path in folder.iterdir() if is_stored(path.name, path.stat().st_size)]
        files = {path.name: path.read_bytes() for path in found}
    except OSError as error:
        raise UserError(f"cannot read the backup {folder}: {error.strerror}") from None
    if record.FILE not in files:
        raise UserError(f"the backup {folder} has no {record.FILE}; give an earlier one")
    return files


def newest_with_settings(board_id: str) -> Path | None:
    return max((path.parent for path in _folder_of(board_id).glob(f"*/{record.FILE}")), default=None)


def settings_last(files: Mapping[str, bytes]) -> list[str]:
    """The order to write them in. Then whatever holds the settings holds the trims too."""
    return sorted(files, key=lambda name: (name == record.FILE, name))


def _folder_of(board_id: str) -> Path:
    return home() / "backups" / board_id

"""What a new board's file system holds."""

from headtx.settings import record
from headtx.settings.values import Settings
from headtx_tools import payload


def new_board_files(board: str) -> dict[str, bytes]:
    """The default settings. The firmware takes a board without settings for one that has lost them, and alarms."""
    return {record.FILE: record.encode(Settings(payload.lacks(board)))}

"""Installing or upgrading the firmware on a board, beside its data.

`main.py` goes first and comes back last, each in one atomic step. Without it nothing feeds the DAC, whose own watchdog
holds the alarm current; so wherever this stops, the board runs a whole firmware or none.
"""

import contextlib
import hashlib
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from headtx_tools.client.display import printable
from headtx_tools.client.wire import Reply
from headtx_tools.errors import UserError
from headtx_tools.install.chips import chip_of
from headtx_tools.install.console import Console
from headtx_tools.install.remote import Remote, System, connect
from headtx_tools.install.tree import ENTRY, FOLDER, ROOT_FILES

OLDEST_MICROPYTHON = (1, 25)
PATIENCE_S = 15.0
_MPY_FORMAT = 6
_DRAFT = "main.new"
_SET_ASIDE = ".before-headtx"
_UNFINISHED = "The upgrade is unfinished, so the loop stays at the alarm current. Run the same command again to finish."

Listing = dict[str, str | None]  # as `Remote.survey` gives it


def upgrade(
    port: str,
    board: str,
    tree: Mapping[str, bytes],
    say: Callable[[str], None],
    *,
    change_board: bool = False,
    patience_s: float = PATIENCE_S,
) -> Reply:
    """Returns the new firmware's `info`."""
    unfinished = False
    try:
        with connect(port, patience_s) as remote:
            console = Console(remote.serial, patience_s)
            if running := console.running_firmware():
                _check_board(running, board, change_board)
                say(f"Stopping headtx {printable(str(running.get('version')))}; the loop goes to the alarm current.")
                console.stop_firmware()
            remote.enter()
            if problem := _unfit(remote.system(), board):
                if running:
                    with contextlib.suppress(UserError):
                        console.start_firmware()
                raise UserError(f"{problem}. Nothing was changed")
            found = remote.survey(FOLDER, *ROOT_FILES)
            if found == _listing(tree):
                say("The board already holds this firmware.")
            else:
                unfinished = True
                _replace(remote, found, tree, say)
                unfinished = False
            return console.start_firmware()
    except (UserError, KeyboardInterrupt) as error:
        if unfinished:
            raise UserError(f"{str(error) or 'interrupted'}. {_UNFINISHED}") from None
        raise


def _check_board(running: Reply, board: str, change_board: bool) -> None:
    theirs = printable(str(running.get("board")))
    if theirs != board and not change_board:
        raise UserError(
            f"this transmitter runs the firmware for {theirs}, not {board}; "
            f"use --board {theirs}, or --change-board if its circuit has changed. Nothing was changed"
        )


def _unfit(system: System, board: str) -> str | None:
    chip, version = chip_of(board).name, ".".join(map(str, system.version))
    if not system.machine.endswith(f" {chip}"):
        return f"the {board} firmware needs an {chip}, and this is a {system.machine}; check --board and --port"
    if system.version < OLDEST_MICROPYTHON:
        return f"the board has MicroPython {version}; install {'.'.join(map(str, OLDEST_MICROPYTHON))} or later"
    if system.mpy_format != _MPY_FORMAT:
        return f"MicroPython {version} cannot load .mpy files of format {_MPY_FORMAT}; install MicroPython 1.25"
    return None


def _replace(remote: Remote, found: Listing, tree: Mapping[str, bytes], say: Callable[[str], None]) -> None:
    if FOLDER not in found:
        # These are some other program's, and perhaps its only copy.
        for path in ROOT_FILES:
            if path in found:
                remote.rename(path, path + _SET_ASIDE)
                say(f"Kept the board's own {path} as {path}{_SET_ASIDE}.")
        found = {}
    if ENTRY in found:
        remote.remove(ENTRY)

    wanted = _listing({_DRAFT if path == ENTRY else path: data for path, data in tree.items()})
    # Backwards, so that a folder is empty when its turn comes.
    stale = sorted(found.keys() - wanted.keys() - {ENTRY}, reverse=True)
    changed = sorted(path for path in wanted if path not in found or found[path] != wanted[path])
    files = [path for path in changed if wanted[path]]
    say(f"Writing {len(files)} of {len(tree)} files, and removing {sum(bool(found[path]) for path in stale)}.")
    for path in stale:
        remote.remove(path, folder=found[path] is None)
    for path in changed:
        if wanted[path]:
            remote.write(path, tree[ENTRY if path == _DRAFT else path])
        else:
            remote.make_folder(path)

    written = remote.survey(FOLDER, _DRAFT, *ROOT_FILES)
    if wrong := sorted({path for path, _ in written.items() ^ wanted.items()}):
        raise UserError(f"{printable(wrong[0])} did not arrive as it was sent; check the cable")
    remote.rename(_DRAFT, ENTRY)
    say("Every file's SHA-256 is right.")


def _listing(tree: Mapping[str, bytes]) -> Listing:
    folders: Listing = {str(folder): None for path in tree for folder in PurePosixPath(path).parents[:-1]}
    return folders | {path: hashlib.sha256(data).hexdigest() for path, data in tree.items()}

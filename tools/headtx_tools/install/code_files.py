"""The firmware as files on a connected board.

`main.py` goes first and comes back last, each in one atomic step. Without it nothing feeds the DAC, whose own watchdog
holds the alarm current; so wherever this stops, the files make a whole firmware or none.
"""

import hashlib
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from headtx_tools.errors import UserError
from headtx_tools.install.remote import Remote
from headtx_tools.install.tree import ENTRY, FOLDER, ROOT_FILES
from headtx_tools.text import printable

_DRAFT = "main.new"
_SET_ASIDE = ".before-headtx"

Listing = dict[str, str | None]  # as `Remote.survey` gives it


def survey(remote: Remote) -> Listing:
    return remote.survey(FOLDER, *ROOT_FILES)


def listing(tree: Mapping[str, bytes]) -> Listing:
    folders: Listing = {str(folder): None for path in tree for folder in PurePosixPath(path).parents[:-1]}
    return folders | {path: hashlib.sha256(data).hexdigest() for path, data in tree.items()}


def remove(remote: Remote, found: Listing, say: Callable[[str], None]) -> None:
    found = _disarm(remote, found, say)
    if found:
        say("Removing the old firmware's files.")
    _remove(remote, found)


def replace(remote: Remote, found: Listing, tree: Mapping[str, bytes], say: Callable[[str], None]) -> None:
    found = _disarm(remote, found, say)
    wanted = listing({_DRAFT if path == ENTRY else path: data for path, data in tree.items()})
    stale = {path: digest for path, digest in found.items() if path not in wanted}
    changed = sorted(path for path in wanted if path not in found or found[path] != wanted[path])
    files = [path for path in changed if wanted[path]]
    say(f"Writing {len(files)} of {len(tree)} files, and removing {sum(map(bool, stale.values()))}.")
    _remove(remote, stale)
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


def _disarm(remote: Remote, found: Listing, say: Callable[[str], None]) -> Listing:
    """Leave no `main.py`. Returns the firmware's files that are still there."""
    if FOLDER not in found:
        # These are some other program's, and perhaps its only copy.
        for path in ROOT_FILES:
            if path in found:
                remote.rename(path, path + _SET_ASIDE)
                say(f"Kept the board's own {path} as {path}{_SET_ASIDE}.")
        return {}
    if ENTRY in found:
        remote.remove(ENTRY)
    return {path: digest for path, digest in found.items() if path != ENTRY}


def _remove(remote: Remote, paths: Listing) -> None:
    # Backwards, so that a folder is empty when its turn comes. The firmware's goes last: it tells whose the rest are.
    for path in sorted(paths, key=lambda path: (path != FOLDER, path), reverse=True):
        remote.remove(path, folder=paths[path] is None)

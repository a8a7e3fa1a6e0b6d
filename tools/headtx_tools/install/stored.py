"""The settings, trims, password and logs on a connected board."""

import hashlib
from collections.abc import Collection, Mapping

from headtx.settings import record
from headtx_tools.errors import UserError
from headtx_tools.install import backups
from headtx_tools.install.remote import Remote
from headtx_tools.install.tree import FOLDER

_DRAFT = "restore.new"
# Only release 0.1.0 had this module. It stored no settings until one was changed.
_FIRST_RELEASE = {f"{FOLDER}/lazy.mpy", f"{FOLDER}/lazy.py"}
_TRACES = {FOLDER, "lifetime.dat", "events0.log", "calibration.dat"}


def names(remote: Remote) -> list[str]:
    return [name for name, size in remote.sizes().items() if backups.is_stored(name, size)]


def fetch(remote: Remote) -> dict[str, bytes]:
    files = {}
    for name in names(remote):
        files[name] = remote.read(name)
        _compare(remote, name, files[name])
    return files


def is_new(paths: Collection[str], has_frozen_firmware: bool) -> bool:
    """Whether a board with these files has never had settings. Any other without them has lost them, and must alarm."""
    if record.FILE in paths:
        return False
    return not _FIRST_RELEASE.isdisjoint(paths) or (not has_frozen_firmware and _TRACES.isdisjoint(paths))


def put(remote: Remote, files: Mapping[str, bytes]) -> None:
    """Each in one atomic step, and the settings last: a board that has lost its files alarms until all are back."""
    for name in backups.settings_last(files):
        remote.write(_DRAFT, files[name])
        _compare(remote, _DRAFT, files[name])
        remote.rename(_DRAFT, name)


def _compare(remote: Remote, name: str, data: bytes) -> None:
    if remote.survey(name) != {name: hashlib.sha256(data).hexdigest()}:
        raise UserError(f"{name} did not arrive as it was sent; check the cable")

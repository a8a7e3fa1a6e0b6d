"""Settings as they are stored: every name with its canonical text, so a later default changes nothing."""

import json

from headtx.settings.values import SettingError, Settings
from headtx.storage import envelope

FILE = "settings.dat"
_KIND = "settings"
_VERSION = 1
_PIECE_CHARACTERS = 400


def encode(settings: Settings, changes: int = 0) -> bytes:
    """`changes` counts the saves."""
    return b"".join(pieces(settings, changes))


def pieces(settings: Settings, changes: int) -> list[bytes]:
    """The same, in short pieces."""
    groups: list[dict[str, str]] = []
    room = 0
    for name, text in settings.texts.items():
        room -= len(name) + len(text)
        if room < 0:
            groups.append({})
            room = _PIECE_CHARACTERS - len(name) - len(text)
        groups[-1][name] = text
    body = [b'{"changes": %d, "settings": {' % changes]
    for group in groups:
        body.append(json.dumps(group).encode()[1:-1] + (b"}}" if group is groups[-1] else b", "))
    return envelope.seal(_KIND, _VERSION, body)


def decode(data: bytes, lacks: tuple[str, ...] = ()) -> tuple[Settings, int]:
    """A setting that the record lacks is newer than the record, and takes its default."""
    fields = envelope.unseal_json(_KIND, _VERSION, data)
    texts, changes = fields.get("settings"), fields.get("changes")
    if not isinstance(texts, dict) or not isinstance(changes, int):
        raise envelope.StoreError("a field is missing")
    if not all(isinstance(text, str) for text in texts.values()):
        raise envelope.StoreError("a value in it is not text")
    try:
        return Settings(lacks).changed(texts), changes
    except SettingError as error:
        raise envelope.StoreError(str(error))

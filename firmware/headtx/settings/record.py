"""Settings as they are stored: every name with its canonical text, so a later default changes nothing."""

from headtx.settings.values import SettingError, Settings
from headtx.storage import envelope

FILE = "settings.dat"
_KIND = "settings"
_VERSION = 1


def encode(settings: Settings, changes: int = 0) -> bytes:
    """`changes` counts the saves."""
    return envelope.seal_json(_KIND, _VERSION, {"changes": changes, "settings": settings.texts})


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

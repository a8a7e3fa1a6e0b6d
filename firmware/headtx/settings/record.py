"""Settings as they are stored: every name with its canonical text, so a later default changes nothing."""

from headtx.settings.kinds import SettingError
from headtx.settings.values import Settings
from headtx.storage import envelope

FILE = "settings.dat"
_KIND = "settings"
_VERSION = 1


def encode(settings: Settings) -> bytes:
    return envelope.seal_json(_KIND, _VERSION, settings.texts)


def decode(data: bytes) -> Settings:
    """A setting that the record lacks is newer than the record, and takes its default."""
    texts = envelope.unseal_json(_KIND, _VERSION, data)
    if not all(isinstance(text, str) for text in texts.values()):
        raise envelope.StoreError("a value in it is not text")
    try:
        return Settings().changed(texts)
    except SettingError as error:
        raise envelope.StoreError(str(error))

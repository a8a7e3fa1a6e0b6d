"""The frame around every stored record: `<CRC-32 of the rest> headtx-<kind> <version>`, a newline, then the body."""

import json
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_BYTES = 16384
_CRC_BYTES = 9  # with the space


class StoreError(Exception):
    """Flash could not be read or written as it should."""


def checksummed(data: bytes) -> bytes:
    return b"%08x " % crc32(data) + data


def checked(data: bytes) -> bytes:
    """Undo `checksummed`."""
    _check(data)
    return data[_CRC_BYTES:]


def seal(kind: str, version: int, body: list[bytes]) -> list[bytes]:
    """In pieces: a Pico's heap may have no gap for a whole record."""
    header = f"headtx-{kind} {version}\n".encode()
    crc = crc32(header)
    for piece in body:
        crc = crc32(piece, crc)
    return [b"%08x " % crc + header] + body


def body_at(kind: str, version: int, data: bytes) -> int:
    """Check a record, and find its body."""
    header = f"headtx-{kind} {version}\n".encode()
    _check(data)
    if not data.startswith(header, _CRC_BYTES):
        raise StoreError(f"it is not version {version} of the {kind} format; a later firmware may have written it")
    return _CRC_BYTES + len(header)


def _check(data: bytes) -> None:
    if len(data) > MAX_BYTES or data[:_CRC_BYTES] != b"%08x " % crc32(memoryview(data)[_CRC_BYTES:]):
        raise StoreError("its checksum is wrong")


def seal_json(kind: str, version: int, fields: "dict[str, Any]") -> bytes:
    return b"".join(seal(kind, version, [json.dumps(fields).encode()]))


def unseal_json(kind: str, version: int, data: bytes) -> "dict[str, Any]":
    try:
        fields = json.loads(data[body_at(kind, version, data) :])
    except ValueError:
        raise StoreError("its content is not JSON")
    if not isinstance(fields, dict):
        raise StoreError("its content is not a table")
    return fields

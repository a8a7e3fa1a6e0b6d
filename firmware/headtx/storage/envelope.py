"""The frame around every stored record: `<CRC-32 of the rest> headtx-<kind> <version>`, a newline, then the body."""

import json
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_BYTES = 16384


class StoreError(Exception):
    """Flash could not be read or written as it should."""


def checksummed(data: bytes) -> bytes:
    return f"{crc32(data):08x} ".encode() + data


def checked(data: bytes) -> bytes:
    """Undo `checksummed`."""
    if len(data) > MAX_BYTES or checksummed(data[9:]) != data:
        raise StoreError("its checksum is wrong")
    return data[9:]


def seal(kind: str, version: int, body: bytes) -> bytes:
    return checksummed(f"headtx-{kind} {version}\n".encode() + body)


def unseal(kind: str, version: int, data: bytes) -> bytes:
    header = f"headtx-{kind} {version}\n".encode()
    rest = checked(data)
    if not rest.startswith(header):
        raise StoreError(f"it is not version {version} of the {kind} format; a later firmware may have written it")
    return rest[len(header) :]


def seal_json(kind: str, version: int, fields: "dict[str, Any]") -> bytes:
    return seal(kind, version, json.dumps(fields).encode())


def unseal_json(kind: str, version: int, data: bytes) -> "dict[str, Any]":
    try:
        fields = json.loads(unseal(kind, version, data))
    except ValueError:
        raise StoreError("its content is not JSON")
    if not isinstance(fields, dict):
        raise StoreError("its content is not a table")
    return fields

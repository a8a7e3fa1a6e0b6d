"""HART-IP messages. One has at most `MAX_BYTES`: a header and the longest frame."""

import struct
from dataclasses import dataclass
from enum import IntEnum

from headtx_tools.hart import frames

VERSION = 1
_HEADER = struct.Struct(">BBBBHH")
MAX_BYTES = _HEADER.size + frames.MAX_BYTES
_REQUEST, _RESPONSE = 0, 1


class Purpose(IntEnum):
    """The message ID."""

    INITIATE = 0
    CLOSE = 1
    KEEP_ALIVE = 2
    PASS_THROUGH = 3


class Status(IntEnum):
    GOOD = 0
    BAD_HOST_TYPE = 2
    TOO_SHORT = 5
    TIME_ADJUSTED = 8
    VERSION_UNSUPPORTED = 14
    NO_FREE_SESSION = 15
    SESSION_EXISTS = 16


class Malformed(ValueError):
    """What the client sent is not a request that this server knows."""


@dataclass(frozen=True)
class Request:
    version: int
    purpose: Purpose
    sequence: int
    body: bytes

    def response(self, body: bytes = b"", status: Status = Status.GOOD) -> bytes:
        return _HEADER.pack(VERSION, _RESPONSE, self.purpose, status, self.sequence, _HEADER.size + len(body)) + body


def take(stream: bytearray) -> Request | None:
    """Remove the first request from the stream, if all of it is there."""
    if len(stream) < _HEADER.size:
        return None
    version, kind, purpose, _, sequence, size = _HEADER.unpack_from(stream)
    if kind & 0x0F != _REQUEST or purpose not in tuple(Purpose):
        raise Malformed(f"message type {kind & 0x0F} with ID {purpose} is not a request of HART-IP version 1")
    # A client offers its version as it opens a session, and is then told that it must use ours.
    if version != VERSION and purpose != Purpose.INITIATE:
        raise Malformed(f"version {version} is not supported")
    if not _HEADER.size <= size <= MAX_BYTES:
        raise Malformed(f"a message of {size} bytes is outside {_HEADER.size} to {MAX_BYTES}")
    if len(stream) < size:
        return None
    body = bytes(stream[_HEADER.size : size])
    del stream[:size]
    return Request(version, Purpose(purpose), sequence, body)


def whole(datagram: bytes) -> Request:
    rest = bytearray(datagram)
    request = take(rest)
    if request is None or rest:
        raise Malformed("the datagram is not one whole message")
    return request

"""The MicroPython child's end of the pipes to the model.

A message is four bytes of length and then JSON, with bytes as `{"hex": ...}`. The child sends a list of calls,
each `[part, method, arguments]`, and waits. The bench answers for the last of them, with `["return", value]` or
`["raise", class, arguments]`; before that it may ask `["heap"]`.

Long bytes are `{"follows": length}`, and come after the message as they are. As text, a file would need several blocks
of twice its size on the firmware's heap, where a board needs one.
"""

import json
import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import IO, Any

ERRORS = (KeyboardInterrupt, MemoryError, OSError, OverflowError, RuntimeError, TypeError, ValueError)

# These return nothing and cannot fail, so they travel with the next call that needs an answer.
_UNANSWERED = (("pins", "write"), ("system", "feed_watchdog"))
_LONGEST_BATCH = 32
_LONGEST_INLINE = 256


def to_json(value: "Any", following: "list[bytes]") -> "Any":
    if not isinstance(value, bytes):
        return value
    if len(value) <= _LONGEST_INLINE:
        return {"hex": value.hex()}
    following.append(value)
    return {"follows": len(value)}


def from_json(value: "Any", pipe: "IO[bytes]") -> "Any":
    if not isinstance(value, dict):
        return value
    return bytes.fromhex(value["hex"]) if "hex" in value else pipe.read(value["follows"])


def send(pipe: "IO[bytes]", message: object, following: "list[bytes]") -> None:
    """Empties `following`."""
    body = json.dumps(message).encode()
    pipe.write(struct.pack("<I", len(body)) + body)
    while following:
        pipe.write(following.pop(0))


class Link:
    def __init__(self, incoming: "IO[bytes]", outgoing: "IO[bytes]", live_heap: "Callable[[], int]") -> None:
        self._incoming = incoming
        self._outgoing = outgoing
        self._live_heap = live_heap
        self._batch: list[object] = []
        self._following: list[bytes] = []

    def _exchange(self, message: object) -> "Any":
        send(self._outgoing, message, self._following)
        header = self._incoming.read(4)
        if len(header) < 4:
            raise SystemExit  # the bench has gone
        return json.loads(self._incoming.read(struct.unpack("<I", header)[0]))

    def call(self, part: str, method: str, arguments: "tuple[object, ...]", answered: bool = True) -> "Any":
        self._batch.append((part, method, [to_json(argument, self._following) for argument in arguments]))
        if not answered and len(self._batch) < _LONGEST_BATCH:
            return None
        batch, self._batch = self._batch, []
        answer = self._exchange(batch)
        while answer[0] == "heap":
            answer = self._exchange(self._live_heap())
        if answer[0] == "raise":
            raise next(error for error in ERRORS if error.__name__ == answer[1])(*answer[2])
        return from_json(answer[1], self._incoming)


class RemotePart:
    """Passes for one part of the model."""

    def __init__(self, link: Link, part: str) -> None:
        self._link = link
        self._part = part

    def __getattr__(self, method: str) -> "Callable[..., Any]":
        link, part = self._link, self._part
        answered = (part, method) not in _UNANSWERED

        def call(*arguments: object) -> "Any":
            return link.call(part, method, arguments, answered)

        setattr(self, method, call)
        return call

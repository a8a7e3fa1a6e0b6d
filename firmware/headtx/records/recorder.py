"""The flight recorder: what the sensors and the loop did from 30 s before the last failure to 10 s after it."""

import json
import struct

from headtx.storage import envelope

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx.clock import Clock

FILE = "recorder.dat"
COLUMNS = ("t", "loop_ma", "junction") + tuple(
    f"sensor{n}.{part}" for n in (1, 2) for part in ("raw", "value", "lead1", "lead2", "lead3", "lead4", "loop")
)
_KIND = "recorder"
_VERSION = 1
_PERIOD_MS = 500
_BEFORE, _AFTER = 62, 22  # rows, with one to spare on each side
_ROW = f"<{len(COLUMNS)}f"
_ROW_BYTES = 4 * len(COLUMNS)
_PIECE_BYTES = 256
_NAN = float("nan")


class Recorder:
    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._ring = bytearray((_BEFORE + _AFTER) * _ROW_BYTES)
        self._rows = 0
        self._at = 0
        self._sampled = clock.now
        self._late_ms = 0
        self._to_go = 0
        self._trigger_ms = 0  # from the last row before the failure to the failure
        self._heading: dict[str, Any] = {}
        self.unstored: list[bytes] = []  # the pieces of a finished recording

    def due(self) -> bool:
        return self._clock.since(self._sampled) + self._late_ms >= _PERIOD_MS

    def trigger(self, heading: "dict[str, Any]") -> None:
        """A failure within the 10 s after another is part of that one's recording."""
        if not self._to_go:
            self._to_go, self._heading = _AFTER, heading
            self._trigger_ms = self._clock.since(self._sampled)

    def sample(self, values: list[float | None]) -> None:
        """Every column but `t`. In the ring, `t` is the milliseconds since the row before."""
        elapsed = self._clock.since(self._sampled)
        self._sampled = self._clock.now
        self._late_ms = (self._late_ms + elapsed) % _PERIOD_MS
        row = [_NAN if value is None else value for value in values]
        struct.pack_into(_ROW, self._ring, self._at * _ROW_BYTES, elapsed, *row)
        self._at = (self._at + 1) % (_BEFORE + _AFTER)
        self._rows = min(self._rows + 1, _BEFORE + _AFTER)
        if self._to_go:
            self._to_go -= 1
            if not self._to_go:
                self._finish()

    def _finish(self) -> None:
        """The rows go oldest first, with `t` in seconds from the failure."""
        ring = self._ring
        starts = [(self._at + row) * _ROW_BYTES % len(ring) for row in range(-self._rows, 0)]
        ms = -sum(struct.unpack_from("<f", ring, at)[0] for at in starts[:-_AFTER]) - self._trigger_ms
        body = [json.dumps(self._heading).encode() + b"\n"]
        for at in starts:
            ms += struct.unpack_from("<f", ring, at)[0]
            if len(body[-1]) > _PIECE_BYTES:
                body.append(b"")
            body[-1] += struct.pack("<f", ms / 1000) + ring[at + 4 : at + _ROW_BYTES]
        self.unstored = envelope.seal(_KIND, _VERSION, body)


def decode(data: bytes) -> "tuple[dict[str, Any], Any]":
    """The heading, and the rows one by one, with NaN for what was not known."""
    body = envelope.body_at(_KIND, _VERSION, data)
    start = data.find(b"\n", body) + 1
    try:
        heading = dict(json.loads(data[body:start]))
        for field in heading.values():
            if any(isinstance(part, (list, dict)) for part in (field if isinstance(field, list) else [field])):
                raise ValueError
    except (ValueError, TypeError):
        raise envelope.StoreError("its heading is not a table")
    last = len(data) - _ROW_BYTES
    return heading, (struct.unpack_from(_ROW, data, at) for at in range(start, last + 1, _ROW_BYTES))

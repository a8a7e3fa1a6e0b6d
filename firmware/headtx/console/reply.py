"""Replies as one line of ASCII JSON, made piece by piece: a long one neither fills the heap nor stops the loop.

MicroPython's `json` would not do: it loses the order of keys, writes NaN, and prints a float's rounding noise.
"""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any


class Raw:
    """Text that is JSON already."""

    def __init__(self, text: str) -> None:
        self.text = text


class Table:
    """A JSON object. Its pairs may come from a generator, as may the items of a list."""

    def __init__(self, pairs: "Iterable[tuple[str, Any]]") -> None:
        self.pairs = pairs


def ok(*pairs: "tuple[str, Any]") -> Table:
    return Table((("ok", True),) + pairs)


def error(message: str) -> Table:
    return Table((("ok", False), ("error", message)))


def _text(text: str) -> bytes:
    quoted = json.dumps(text)
    data = quoted.encode()
    if len(data) == len(quoted):
        return data
    parts = []
    for code in map(ord, quoted):
        if code > 0xFFFF:
            parts.append(b"\\u%04x\\u%04x" % (0xD7C0 + (code >> 10 & 0x7FF), 0xDC00 | code & 0x3FF))
        else:
            parts.append(bytes((code,)) if code < 0x80 else b"\\u%04x" % code)
    return b"".join(parts)


def _scalar(value: "Any") -> bytes | None:
    if value is None:
        return b"null"
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, bool):
        return b"true" if value else b"false"
    if isinstance(value, int):
        return b"%d" % value
    if isinstance(value, float):
        if value - value != 0:
            return b"null"
        text = (b"%.4f" % value).rstrip(b"0")
        return b"0.0" if text == b"-0." else text + b"0" if text.endswith(b".") else text
    return value.text.encode() if isinstance(value, Raw) else None


def pieces(value: "Any") -> "Iterator[bytes]":
    """`value` is a Table or an iterable. Floats get four decimals."""
    table = isinstance(value, Table)
    lead = b"{" if table else b"["
    for item in value.pairs if table else value:
        if table:
            lead = b"".join((lead, b'"', item[0].encode(), b'":'))
            item = item[1]
        text = _scalar(item)
        yield lead + (text or b"")
        if text is None:
            yield from pieces(item)
        lead = b","
    yield (b"" if lead == b"," else lead) + (b"}" if table else b"]")

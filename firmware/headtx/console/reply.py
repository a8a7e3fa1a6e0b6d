"""Replies as one line of ASCII JSON, made piece by piece: a long one neither fills the heap nor stops the loop.

MicroPython's `json` would not do: it loses the order of keys, writes NaN, and prints a float's rounding noise.
"""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any


class Raw:
    """Text that is JSON already."""

    def __init__(self, text: str) -> None:
        self.text = text


class Table:
    """A JSON object. Its pairs may come from a generator, as may the items of a list."""

    def __init__(self, pairs: "Iterable[tuple[str, Any]]") -> None:
        self.pairs = pairs


class Later:
    """The rest of a long command. The measurement has its turn first."""

    def __init__(self, job: "Callable[[], Any]") -> None:
        self.job = job


def ok(*pairs: "tuple[str, Any]") -> Table:
    return Table((("ok", True),) + pairs)


def error(message: str) -> Table:
    return Table((("ok", False), ("error", message)))


def _text(text: str) -> str:
    quoted = json.dumps(text)
    if len(quoted.encode()) == len(quoted):
        return quoted
    parts = []
    for letter in quoted:
        code = ord(letter)
        if code > 0xFFFF:
            parts.append("\\u%04x\\u%04x" % (0xD7C0 + (code >> 10 & 0x7FF), 0xDC00 | code & 0x3FF))
        else:
            parts.append(letter if code < 0x80 else "\\u%04x" % code)
    return "".join(parts)


def _scalar(value: "Any") -> str | None:
    if value is None:
        return "null"
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        if value - value != 0:
            return "null"
        text = ("%.4f" % value).rstrip("0")
        return "0.0" if text == "-0." else text + "0" if text[-1] == "." else text
    return value.text if isinstance(value, Raw) else None


def pieces(value: "Any") -> "Iterator[str]":
    """`value` is a Table or an iterable. Floats get four decimals."""
    table = isinstance(value, Table)
    lead = "{" if table else "["
    for item in value.pairs if table else value:
        if table:
            lead += '"' + item[0] + '":'
            item = item[1]
        text = _scalar(item)
        yield lead + (text or "")
        if text is None:
            yield from pieces(item)
        lead = ","
    yield ("" if lead == "," else lead) + ("}" if table else "]")

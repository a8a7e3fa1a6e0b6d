"""Console replies in words, for a person."""

import json
from collections.abc import Mapping
from typing import Any

from headtx_tools.client.wire import Reply

STATUS_WORDS = {"M": "maintenance required", "S": "out of specification", "C": "function check", "F": "failure"}
_SYMBOLS = {"C": "°C", "F": "°F", "R": "°R"}


def printable(text: str) -> str:
    """Control characters spelled out, so that text from a file or a device cannot drive the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def symbol(unit: str | None) -> str:
    return _SYMBOLS.get(unit or "", unit or "")


def quantity(value: float | None, unit: str | None) -> str:
    if value is None:
        return "no value"
    return f"{value:z.{3 if unit in ('ohm', 'mV', 'mA') else 2}f} {symbol(unit)}"


def status(reading: Reply) -> str:
    letter = reading["status"]
    return f"{letter} ({STATUS_WORDS[letter]})" if letter in STATUS_WORDS else str(letter)


def diagnostics(reading: Reply) -> list[str]:
    details = reading["details"]
    return [f"{name} ({details[name]})" if details.get(name) else name for name in reading["diagnostics"]]


def reading_lines(reading: Reply) -> list[str]:
    rows = [("tag", reading["tag"])] if reading["tag"] else []
    share = "" if reading["percent"] is None else f"  ({reading['percent']:z.1f} % of range)"
    rows += [("value", quantity(reading["pv"], reading["unit"]) + share), ("loop", quantity(reading["loop_ma"], "mA"))]
    rows += [("status", status(reading)), *(("", text) for text in diagnostics(reading))]
    rows += [(name, quantity(reading[name], unit)) for name, unit in reading["units"].items() if unit]
    return [printable(f"{label:<10}{text}") for label, text in rows]


def settings_lines(settings: Mapping[str, Any]) -> list[str]:
    width = max(map(len, settings), default=0)
    return [printable(f"{name:<{width}} = {json.dumps(value, ensure_ascii=False)}") for name, value in settings.items()]

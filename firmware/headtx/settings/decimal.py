"""Numbers kept as decimal text. A board's 32-bit floats would change the digits that the user typed.

The texts are bytes: MicroPython looks each new `str` up among all its names, and a table has 128 numbers.
"""

import re

from headtx.units import SCALES

MAX_LENGTH = 32
_MAX_MAGNITUDE = 30  # powers of ten; a 32-bit float ends at 38
_MAX_WHOLE_DIGITS = 12  # a larger number is written with an exponent

_NUMBER = re.compile(b"([-+]?)([0-9]*)[.]?([0-9]*)([eE][-+]?[0-9]+)?")
_PLAIN = re.compile(b"-?[1-9][0-9]*[.]?[0-9]*")


def parse(text: bytes) -> tuple[int, int]:
    """(digits, power of ten), or ValueError for anything but a plain finite number."""
    parts = _NUMBER.match(text[:MAX_LENGTH])
    if not parts or parts.group(0) != text:
        raise ValueError
    digits = int(parts.group(2) + parts.group(3))
    if not digits:
        return 0, 0
    exponent = int((parts.group(4) or b"e0")[1:]) - len(parts.group(3))
    if abs(exponent + len(b"%d" % digits)) > _MAX_MAGNITUDE:
        raise ValueError
    return -digits if parts.group(1) == b"-" else digits, exponent


def write(digits: int, exponent: int) -> bytes:
    """The one spelling of a number; valid in JSON and TOML."""
    if digits <= 0:
        return b"-" + write(-digits, exponent) if digits else b"0"
    text = b"%d" % digits
    point = len(text) + exponent
    text = text.rstrip(b"0")
    if not -4 <= point <= _MAX_WHOLE_DIGITS:
        return (text[:1] + b"." + text[1:]).rstrip(b".") + b"e%d" % (point - 1)
    if point <= 0:
        return b"0." + b"0" * -point + text
    if point >= len(text):
        return text + b"0" * (point - len(text))
    return text[:point] + b"." + text[point:]


def respelt(text: bytes) -> bytes:
    """`write(*parse(text))`, with a short cut for the usual spellings."""
    plain = _PLAIN.match(text[:_MAX_WHOLE_DIGITS])
    if not plain or plain.group(0) != text:
        return write(*parse(text))
    return text.rstrip(b"0").rstrip(b".") if b"." in text else text


def convert(text: bytes, old_unit: str, new_unit: str, difference: bool) -> bytes:
    """The same temperature in another unit, to six decimals. There and back gives the same digits, up to four."""
    digits, exponent = parse(text)
    nano = digits * 10 ** (exponent + 9) if exponent >= -9 else digits // 10 ** (-9 - exponent)
    old_degrees, old_zero = SCALES[old_unit]
    new_degrees, new_zero = SCALES[new_unit]
    hundredth = 0 if difference else 10_000_000
    nano = (nano - old_zero * hundredth) * new_degrees // old_degrees + new_zero * hundredth
    micro = (nano + 500) // 1000
    rounder = (micro + 50) // 100 * 100
    return write(rounder if abs(micro - rounder) <= 2 else micro, -6)

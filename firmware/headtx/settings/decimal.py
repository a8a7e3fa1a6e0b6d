"""Numbers kept as decimal text. A board's 32-bit floats would change the digits that the user typed."""

from headtx.units import SCALES

MAX_LENGTH = 32
_MAX_MAGNITUDE = 30  # powers of ten; a 32-bit float ends at 38


def _is_digits(text: str) -> bool:
    return bool(text) and not text.strip("0123456789")


def _signed(text: str) -> tuple[int, str]:
    return (-1 if text[:1] == "-" else 1), (text[1:] if text[:1] in ("+", "-") else text)


def parse(text: str) -> tuple[int, int]:
    """(digits, power of ten), or ValueError for anything but a plain finite number."""
    parts = text.lower().split("e")
    sign, number = _signed(parts[0])
    pieces = number.split(".")
    power_sign, power = _signed(parts[1] if len(parts) > 1 else "0")
    if len(text) > MAX_LENGTH or len(parts) > 2 or len(pieces) > 2:
        raise ValueError
    if not (_is_digits("".join(pieces)) and _is_digits(power)):
        raise ValueError
    digits = int("".join(pieces))
    exponent = power_sign * int(power) - (len(pieces[1]) if len(pieces) > 1 else 0)
    if digits and abs(exponent + len(str(digits))) > _MAX_MAGNITUDE:
        raise ValueError
    return sign * digits, exponent if digits else 0


def write(digits: int, exponent: int) -> str:
    """The one spelling of a number; valid in JSON and TOML."""
    if not digits:
        return "0"
    sign, full = "-" if digits < 0 else "", str(abs(digits))
    text = full.rstrip("0")
    point = len(full) + exponent
    if not -4 <= point <= 12:
        return f"{sign}{text[0]}{'.' if len(text) > 1 else ''}{text[1:]}e{point - 1}"
    if point <= 0:
        return sign + "0." + "0" * -point + text
    if point >= len(text):
        return sign + text + "0" * (point - len(text))
    return sign + text[:point] + "." + text[point:]


def convert(text: str, old_unit: str, new_unit: str, difference: bool) -> str:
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

"""The frame check of both Analog Devices chips: x^8 + x^2 + x + 1, from zero, not reflected."""

from functools import lru_cache


def _divide(remainder: int) -> int:
    for _ in range(8):
        remainder = (remainder << 1) ^ 0x107 if remainder & 0x80 else remainder << 1
    return remainder


_REMAINDERS = bytes(map(_divide, range(256)))


@lru_cache(maxsize=256)  # most frames repeat
def crc8(message: int, size: int) -> int:
    """Of a message of `size` bytes, most significant first."""
    remainder = 0
    for byte in message.to_bytes(size):
        remainder = _REMAINDERS[remainder ^ byte]
    return remainder

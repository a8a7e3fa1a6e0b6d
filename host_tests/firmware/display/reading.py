"""Reads the bench's picture back into text. test_font.py holds the font to what the letters look like."""

from dataclasses import dataclass

import numpy as np

from headtx.display import font

ALPHABET = "".join(map(chr, range(32, 127))) + "°·•"


def pixels(columns):
    return np.unpackbits(np.frombuffer(columns, np.uint8)[None], axis=0, bitorder="little").astype(bool)


_LETTERS = {pixels(font.small(bytes([32 + n]))).tobytes(): letter for n, letter in enumerate(ALPHABET)}


def _text(strip):
    """Whatever is no letter raises KeyError."""
    return "".join(_LETTERS[strip[:, x : x + 6].tobytes()] for x in range(0, strip.shape[1], 6)).strip()


@dataclass
class Shown:
    tag: str
    pulse: str
    mark: str
    number: str
    unit: str
    percent: float | None
    words: tuple[str, str, str]


def read(picture):
    """None if it is dark."""
    dots = np.array(picture, bool)
    if not dots.any():
        return None
    digits = np.vstack([dots[10:31:3, :108:3], np.zeros((1, 36), bool)])
    assert (np.kron(digits[:7], np.ones((3, 3))) == dots[10:31, :108]).all()
    assert not dots[:, 126:].any()
    assert not _text(dots[16:24, 108:126])
    return Shown(
        tag=_text(dots[:8, :120]),
        pulse=_text(dots[:8, 120:126]),
        mark=_text(dots[8:16, 108:126]),
        number=_text(digits),
        unit=_text(dots[24:32, 108:126]),
        percent=100 * dots[35, 1:125].mean() if dots[32:40].any() else None,
        words=tuple(_text(dots[y : y + 8, :126]) for y in (40, 48, 56)),
    )

"""The display as a picture."""

import io

from PIL import Image, ImageDraw

from headtx_tools.bench.interfaces import Picture

_PITCH, _GAP, _MARGIN = 6, 1, 18
_GLASS, _DARK, _LIT = "#05070a", "#10151c", "#d8f1ff"


def render(picture: Picture) -> bytes:
    """A PNG in which each pixel is a square."""
    size = (len(picture[0]) * _PITCH - _GAP + 2 * _MARGIN, len(picture) * _PITCH - _GAP + 2 * _MARGIN)
    image = Image.new("P", size, _GLASS)
    draw = ImageDraw.Draw(image)
    for y, row in enumerate(picture):
        for x, lit in enumerate(row):
            left, top = _MARGIN + x * _PITCH, _MARGIN + y * _PITCH
            draw.rectangle((left, top, left + _PITCH - _GAP - 1, top + _PITCH - _GAP - 1), _LIT if lit else _DARK)
    file = io.BytesIO()
    image.save(file, "png", optimize=True)
    return file.getvalue()

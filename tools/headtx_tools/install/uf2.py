"""UF2 files for the RP2040's boot ROM (RP2040 data sheet, 2.8.4.2 and erratum E14)."""

import struct

from headtx_tools.install.pico_flash import ADDRESS, PAGE, SIZE

_BLOCK = struct.Struct("<8I476sI")
_START = (0x0A324655, 0x9E5D5157)
_END = 0x0AB16F30
_HAS_FAMILY = 0x2000
_RP2040_FAMILY = 0xE48BFF56


def encode(flash: bytes) -> bytes:
    """A UF2 of every page of a flash, or of its first sectors, the erased ones too.

    The ROM tells from a block's number, not its address, whether its sector has been erased yet, so a gap can leave a
    sector unerased. An old littlefs block that survived could also outrank its new twin.
    """
    count = len(flash) // PAGE
    # Page 0 goes last. The ROM starts nothing without it, so a copy that is cut short cannot run half a firmware.
    order = [*range(1, count), 0]
    return b"".join(_block(number, count, flash[number * PAGE : (number + 1) * PAGE]) for number in order)


def decode(uf2: bytes) -> bytes:
    """What an erased flash holds once a UF2 is written. Only for the stock image, whose hash has been checked."""
    flash = bytearray(b"\xff" * SIZE)
    for _, _, _, address, size, _, _, _, data, _ in _BLOCK.iter_unpack(uf2):
        offset = address - ADDRESS
        flash[offset : offset + size] = data[:size]
    return bytes(flash)


def _block(number: int, count: int, page: bytes) -> bytes:
    address = ADDRESS + number * PAGE
    return _BLOCK.pack(*_START, _HAS_FAMILY, address, PAGE, number, count, _RP2040_FAMILY, page, _END)

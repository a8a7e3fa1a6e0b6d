"""What the RP2040's boot ROM does with a UF2 (data sheet, 2.8.4.2), erratum E14 included."""

import struct


def copy_to_drive(uf2, flash):
    """Returns the flash afterwards, and whether the ROM has seen every block and so restarts."""
    flash, erased, seen, totals = bytearray(flash), set(), set(), set()
    for at in range(0, len(uf2), 512):
        magic, flags, address, size, number, total, family = struct.unpack_from("<8s6I", uf2, at)
        assert (magic, uf2[at + 508 : at + 512]) == (b"UF2\nWQ]\x9e", b"0o\xb1\n")
        assert (flags, family, size, address % 256) == (0x2000, 0xE48BFF56, 256, 0)
        offset = address - 0x10000000
        assert 0 <= offset < len(flash)
        totals.add(total)
        if number in seen or number >= total:
            continue
        seen.add(number)
        # The erratum: the block's number, not its address, decides whether its sector is erased.
        if number // 16 not in erased:
            erased.add(number // 16)
            flash[offset & ~4095 : (offset | 4095) + 1] = b"\xff" * 4096
        page = int.from_bytes(flash[offset : offset + 256]) & int.from_bytes(uf2[at + 32 : at + 288])
        flash[offset : offset + 256] = page.to_bytes(256)
    return bytes(flash), totals == {len(seen)}

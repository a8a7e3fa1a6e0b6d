"""The CRC-8 (polynomial 0x07, no reflection, starting at 0) that Analog Devices' converters put on SPI frames."""


def _table() -> bytearray:
    """The CRC is linear, so each bit's remainder doubles the table."""
    table = bytearray(1)
    remainder = 0x07
    for _ in range(8):
        table += bytes([entry ^ remainder for entry in table])
        remainder = (remainder << 1 ^ 0x107) if remainder & 0x80 else remainder << 1
    return table


_TABLE = _table()


def crc8(data: bytes | bytearray) -> int:
    """0 for a frame that ends in its own CRC."""
    crc = 0
    table = _TABLE
    for byte in data:
        crc = table[crc ^ byte]
    return crc


def with_crc(data: bytes) -> bytes:
    return data + bytes((crc8(data),))

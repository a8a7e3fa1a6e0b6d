"""The CRC-8 (polynomial 0x07, no reflection, starting at 0) that Analog Devices' converters put on SPI frames."""


def _entry(crc: int) -> int:
    for _ in range(8):
        crc = (crc << 1 ^ 0x107) if crc & 0x80 else crc << 1
    return crc


_TABLE = bytes(_entry(byte) for byte in range(256))


def crc8(data: bytes | bytearray) -> int:
    """0 for a frame that ends in its own CRC."""
    crc = 0
    table = _TABLE
    for byte in data:
        crc = table[crc ^ byte]
    return crc


def with_crc(data: bytes) -> bytes:
    return data + bytes((crc8(data),))

from headtx.drivers.crc8 import crc8, with_crc


def test_published_vectors():
    assert crc8(bytes.fromhex("654321")) == 0x86  # AD7124 data sheet
    assert crc8(b"123456789") == 0xF4  # the CRC-8/SMBUS check value
    assert crc8(with_crc(b"123456789")) == 0

"""The flash chip's serial number, which is the Pico's `machine.unique_id()`. The emulator's flash has none."""

from headtx_tools.bench.runtimes.rp2040.cpu import Cpu

_READ_UNIQUE_ID = 0x4B
_HEADER_BYTES = 5  # the opcode and four dummy bytes


def engrave(cpu: Cpu, unique_id: bytes) -> None:
    ssi = cpu.rp2040.ssi
    stock_shift = ssi._shift_byte

    def shift(byte: int) -> int:
        reply: int = stock_shift(byte)
        at = len(ssi._tx_buffer) - 1 - _HEADER_BYTES
        return unique_id[at] if ssi._tx_buffer[0] == _READ_UNIQUE_ID and 0 <= at < len(unique_id) else reply

    ssi._shift_byte = shift

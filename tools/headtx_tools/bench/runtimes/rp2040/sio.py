"""A front for the emulator's SIO block: a quicker divider, and pins that are read on demand."""

from collections.abc import Callable
from typing import Any

# RP2040 data sheet, 2.3.1.7.
_GPIO_IN = 0x04
_UDIVIDEND, _UDIVISOR, _SDIVIDEND, _SDIVISOR, _QUOTIENT, _REMAINDER, _CSR = range(0x60, 0x7C, 4)
_READY, _DIRTY = 1, 2
_SIGN = 1 << 31


class Sio:
    """MicroPython divides at most dictionary look-ups, so the stock divider takes much of a run's time.

    It also adds cycles to the core's count that never pass on the clock.
    """

    def __init__(self, chip: Any, read_pins: Callable[[], int]) -> None:
        self._read_pins = read_pins
        self._dividend = self._divisor = self._quotient = self._remainder = 0
        self._status = _READY
        self._stock_read, chip.sio.read_uint32 = chip.sio.read_uint32, self._read
        self._stock_write, chip.sio.write_uint32 = chip.sio.write_uint32, self._write

    def _read(self, offset: int) -> Any:
        if offset == _CSR:
            return self._status
        if offset == _REMAINDER:
            return self._remainder
        if offset == _QUOTIENT:
            self._status = _READY
            return self._quotient
        if _UDIVIDEND <= offset <= _SDIVISOR:
            return self._divisor if offset & 4 else self._dividend
        return self._read_pins() if offset == _GPIO_IN else self._stock_read(offset)

    def _write(self, offset: int, value: int) -> None:
        if not _UDIVIDEND <= offset <= _REMAINDER:
            self._stock_write(offset, value)
            return
        self._status = _READY | _DIRTY
        if offset == _QUOTIENT:
            self._quotient = value
        elif offset == _REMAINDER:
            self._remainder = value
        else:
            if offset & 4:
                self._divisor = value
            else:
                self._dividend = value
            divide = _signed if offset >= _SDIVIDEND else _unsigned
            self._quotient, self._remainder = divide(self._dividend, self._divisor)


def _unsigned(dividend: int, divisor: int) -> tuple[int, int]:
    return divmod(dividend, divisor) if divisor else (-1, dividend)


def _signed(dividend: int, divisor: int) -> tuple[int, int]:
    """Rounds towards zero. The bus cuts negative results to 32 bits."""
    quotient, remainder = _unsigned(abs((dividend ^ _SIGN) - _SIGN), abs((divisor ^ _SIGN) - _SIGN))
    return -quotient if (dividend ^ divisor) & _SIGN else quotient, -remainder if dividend & _SIGN else remainder

"""DAC161S997 loop driver, with ERRLVL strapped for the low alarm.

Its timeout forces the alarm current 400 ms after the last write, which is the longest that it offers.
"""

from machine import SPI, Pin
from micropython import const

from headtx.drivers.errors import ChipError

_NOP = const(0x02)
_WRITE_MODE = const(0x03)
_CODE = const(0x04)
_ERROR_CONFIG = const(0x05)
_ERROR_LOW = const(0x06)
_STATUS = const(0x09)
_READ = const(0x80)

# It is never reset: that would upset the loop. Plain writes; the timeout; 3.375 mA for a timeout or a starved loop.
_SET_UP = ((_WRITE_MODE, 0), (_ERROR_CONFIG, 0x010E), (_ERROR_LOW, 0x2400))

_IDENTITY_BITS = const(0xE0)
_HIGH_ALARM_STRAP = const(0x10)
_TIMED_OUT = const(0x04)
_LOOP_ERROR = const(0x03)  # now, or since the last look


class DAC161S997:
    SPI_MODE = 0
    STEP_MA = 24 / 65536

    def __init__(self, spi: SPI, select: Pin) -> None:
        self._spi = spi
        self._select = select
        self._request = bytearray(3)
        self._reply = bytearray(3)
        self._turn = 0
        self.starved = False  # the loop has too little voltage, and the chip has gone to the low alarm by itself
        self.volts: float | None = None

    def start(self, ma: float) -> None:
        for address, value in _SET_UP:
            self._write(address, value)
        self._status()
        self.drive(ma)

    def drive(self, ma: float) -> None:
        # The timeout each time, because it shows a reset; the others in turn.
        self._turn ^= 2
        for address, value in (_SET_UP[1], _SET_UP[self._turn]):
            if self._read(address) != value:
                raise ChipError("it has lost its set-up")
        self._write(_CODE, min(max(int(ma / self.STEP_MA + 0.5), 0), 0xFFFF))

    def inspect(self) -> None:
        """Learn how the last `drive` went. Any write would clear the timeout's flag, so this comes first."""
        status = self._status()
        if status & _TIMED_OUT:
            raise ChipError("it heard nothing for 400 ms, and gave the alarm current")
        self.starved = bool(status & _LOOP_ERROR)

    def _status(self) -> int:
        status = self._read(_STATUS)
        if status & (_IDENTITY_BITS | _HIGH_ALARM_STRAP) != _IDENTITY_BITS:
            raise ChipError("its status is not a DAC161S997's with ERRLVL low")
        return status

    def _write(self, address: int, value: int) -> None:
        self._frame(address, value)
        if self._answer(address) != value:
            raise ChipError("it does not echo what it is sent")

    def _read(self, address: int) -> int:
        self._frame(_READ | address, 0)
        return self._answer(_READ | address)

    def _answer(self, command: int) -> int:
        """Each frame brings back the one before it, or what that one asked for."""
        self._frame(_NOP, 0)
        if self._reply[0] != command:
            raise ChipError("it does not echo what it is sent")
        return self._reply[1] << 8 | self._reply[2]

    def _frame(self, command: int, value: int) -> None:
        request = self._request
        request[0] = command
        request[1] = value >> 8
        request[2] = value & 0xFF
        self._select(0)
        self._spi.write_readinto(request, self._reply)
        self._select(1)

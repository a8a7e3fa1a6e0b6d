"""AD5421 loop driver, strapped for 3.2 to 24 mA and the low alarm.

Its watchdog forces the alarm current one second after the last frame, so call `drive` ten times as often.
"""

from machine import SPI, Pin
from micropython import const

from headtx.drivers.crc8 import crc8, with_crc
from headtx.drivers.errors import ChipError

_CODE = const(0x01)
_CONTROL = const(0x02)
_OFFSET = const(0x03)
_GAIN = const(0x04)
_FAULT = const(0x05)
_MEASURE = const(0x08)
_NOP = const(0x09)
_READ = const(0x80)

# The chip has no ID, so reading these back is the proof that it is there. It is never reset: that would upset the loop.
# CONTROL: a 1 s watchdog that forces the alarm, explicit reads, the ADC on the loop voltage.
_SET_UP = ((_CONTROL, 0x6880), (_OFFSET, 0x8000), (_GAIN, 0xFFFF))

_ABOVE_CODE = const(0x2000)
_BELOW_CODE = const(0x1000)
_OVERHEATED = const(0x0800)

_LOWEST_MA = 3.2
_VOLTS_PER_COUNT = 20 * 2.5 / 256  # through the board's 20:1 divider


class AD5421:
    SPI_MODE = 1
    STEP_MA = (24 - _LOWEST_MA) / 65536
    FOLLOW_MS = 40  # the HART capacitors give a time constant of 3.5 ms; this takes a full step to within one code

    def __init__(self, spi: SPI, select: Pin) -> None:
        self._transfer = spi.write_readinto
        self._select = select
        self._use_crc(True)
        self._turn = 0
        self.starved = False  # the loop has too little voltage for the current
        self.volts: float | None = None  # across the chip, at the last `drive`, before the current had moved

    def start(self, ma: float) -> None:
        """Set the chip up at `ma`; with CRCs on the frames, unless it takes only plain ones."""
        for crc in (True, False):
            self._use_crc(crc)
            self._read(_FAULT)  # clears what has latched
            for address, value in _SET_UP:
                self._write(address, value)
            if self._write_code(ma) and all(self._read(address) == value for address, value in _SET_UP):
                return
        raise ChipError("its registers do not read back")

    def drive(self, ma: float) -> None:
        # CONTROL each time, because it shows a reset; the trims in turn.
        self._turn ^= 1
        address, value = _SET_UP[1 + self._turn]
        if self._read(_CONTROL) != _SET_UP[0][1] or self._read(address) != value:
            raise ChipError("it has lost its set-up")
        if not self._write_code(ma):
            raise ChipError("its code does not read back")

    def inspect(self) -> None:
        """Learn how the last `drive` went. Call it FOLLOW_MS later: the flags mean nothing while the current slews."""
        fault = self._read(_FAULT)
        # Replies carry no usable CRC, so bad news has to come twice.
        if fault & (_ABOVE_CODE | _BELOW_CODE | _OVERHEATED):
            fault &= self._read(_FAULT)
        if fault & _OVERHEATED:
            raise ChipError("it reports overheating, or its data line is stuck high")
        if fault & _ABOVE_CODE:
            raise ChipError("the loop carries more than it should")
        self.starved = bool(fault & _BELOW_CODE)
        self.volts = (fault & 0xFF) * _VOLTS_PER_COUNT

    def _use_crc(self, crc: bool) -> None:
        size = 4 if crc else 3
        self._request, self._reply = bytearray(size), bytearray(size)
        commands = [_MEASURE, _NOP] + [_READ | address for address in range(_CODE, _FAULT + 1)]
        self._commands = {command: with_crc(bytes((command, 0, 0)))[:size] for command in commands}

    def _write_code(self, ma: float) -> bool:
        code = min(max(int((ma - _LOWEST_MA) / self.STEP_MA + 0.5), 0), 0xFFFF)
        self._write(_CODE, code)
        written = self._read(_CODE) == code
        self._frame(_MEASURE)
        return written

    def _read(self, address: int) -> int:
        self._frame(_READ | address)
        return self._frame(_NOP)

    def _write(self, address: int, value: int) -> None:
        request = self._request
        request[0] = address
        request[1] = value >> 8
        request[2] = value & 0xFF
        if len(request) == 4:
            request[3] = crc8(request[:3])
        self._select(0)
        self._transfer(request, self._reply)
        self._select(1)

    def _frame(self, command: int) -> int:
        reply, select = self._reply, self._select
        select(0)
        self._transfer(self._commands[command], reply)
        select(1)
        return reply[1] << 8 | reply[2]

"""The emulated I2C peripherals as masters that write, given bus timing and wired to the bench's hardware."""

from math import inf
from typing import Any

from headtx_tools.bench.interfaces import Hardware, I2cAnswer, I2cBus
from headtx_tools.bench.runtimes.rp2040.cpu import CYCLE_NS, Cpu

# RP2040 data sheet, 4.3.17 and 2.19.2.
_DATA, _RAW_STATUS, _CLEAR_ABORT, _ENABLE, _SDA_HOLD, _ABORT_SOURCE = 0x10, 0x34, 0x54, 0x6C, 0x7C, 0x80
_READ = 1 << 8
_TX_EMPTY, _STOPPED = 1 << 4, 1 << 9
_NO_ADDRESS_ACK, _NO_DATA_ACK = 1 << 0, 1 << 3
_FUNCTION_I2C = 3
_SDA, _SCL = 0, 1
_ADDRESS_CLOCKS, _BYTE_CLOCKS = 11, 9
_LOOK_NS = 100_000  # the SDK spins on the status, but it must get to see its timeout


class I2c:
    """Serves the SDK's way of writing: it disables the block before each transfer, and waits for each byte."""

    def __init__(self, cpu: Cpu, hardware: Hardware, number: int) -> None:
        self._cpu = cpu
        self._hardware = hardware
        self._number = number
        self._clock_ns = 0.0  # 0 between transfers
        self._busy_until_ns = 0.0
        self._abort = 0
        i2c = self._i2c = cpu.rp2040.i2c[number]
        self._stock_read, i2c.read_uint32 = i2c.read_uint32, self._read
        self._stock_write, i2c.write_uint32 = i2c.write_uint32, self._write

    def _write(self, offset: int, value: int) -> None:
        if offset == _DATA:
            self._send(value)
        elif offset != _SDA_HOLD:
            if offset == _ENABLE:
                self._clock_ns, self._busy_until_ns, self._abort = 0.0, 0.0, 0
            self._stock_write(offset, value)

    def _send(self, command: int) -> None:
        if command & _READ:
            raise NotImplementedError("the firmware read from I2C, which the bench lacks")
        self._busy_until_ns = self._cpu.clock.nanos
        if not self._clock_ns:
            bus = self._describe()
            self._clock_ns = 1e9 / bus.hz
            answer = self._hardware.i2c_start(self._cpu.now, bus, self._i2c.target_address)
            self._pass(answer, _ADDRESS_CLOCKS, _NO_ADDRESS_ACK)
            if answer != "ack":
                return
        self._pass(self._hardware.i2c_write(self._cpu.now, bytes((command & 0xFF,))), _BYTE_CLOCKS, _NO_DATA_ACK)

    def _pass(self, answer: I2cAnswer, clocks: int, abort: int) -> None:
        self._busy_until_ns += inf if answer == "stuck" else clocks * self._clock_ns
        self._abort = abort if answer == "nack" else 0

    def _read(self, offset: int) -> Any:
        if offset == _RAW_STATUS:
            now_ns = self._cpu.clock.nanos
            if now_ns >= self._busy_until_ns:
                return _TX_EMPTY | _STOPPED
            self._cpu.stall(min(self._busy_until_ns + 1, now_ns + _LOOK_NS))
            return 0
        if offset == _CLEAR_ABORT:
            self._abort = 0
        return self._abort if offset == _ABORT_SOURCE else self._stock_read(offset)

    def _describe(self) -> I2cBus:
        pins = {
            number % 2: number
            for number, pin in enumerate(self._cpu.rp2040.gpio)
            if pin.function_select == _FUNCTION_I2C and number // 2 % 2 == self._number
        }
        cycles = self._i2c.scl_low_period + self._i2c.scl_high_period
        return I2cBus(1e9 / (cycles * CYCLE_NS), pins.get(_SCL), pins.get(_SDA))

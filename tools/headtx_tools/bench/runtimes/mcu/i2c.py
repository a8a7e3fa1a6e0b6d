"""The I2C peripherals as masters that write, after `machine_i2c.c` of MicroPython's two ports.

The ESP32 port has two drivers, chosen by the version of ESP-IDF. The model does the worse of what they do.
"""

import errno
from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import index
from typing import Any, NoReturn

from headtx_tools.bench.interfaces import Hardware, I2cAnswer, I2cBus
from headtx_tools.bench.runtimes.mcu.cpu import CALL_SECONDS, Cpu
from headtx_tools.bench.runtimes.mcu.pins import Pins
from headtx_tools.bench.runtimes.mcu.ports import Port

_ADDRESS_CLOCKS = 11  # with the start and the stop
_BYTE_CLOCKS = 9
_ESP32_LONGEST_TIMEOUT_SECONDS = 0.0131  # 2**20 cycles of 80 MHz
_ESP32_TICK_US = 10_000  # of FreeRTOS


@dataclass
class _Master:
    bus: I2cBus
    timeout_us: int

    def lose_pin(self, gpio: int) -> None:
        scl, sda = (None if pin == gpio else pin for pin in (self.bus.scl, self.bus.sda))
        self.bus = replace(self.bus, scl=scl, sda=sda)


class I2cs:
    def __init__(self, cpu: Cpu, port: Port, pins: Pins, hardware: Hardware) -> None:
        self._cpu = cpu
        self._port = port
        self._pins = pins
        self._hardware = hardware
        self._masters: dict[int, _Master] = {}

    def open(self, block: int, hz: int, timeout_us: int, gpios: list[int | None]) -> None:
        """`gpios` are SCL and SDA."""
        self._cpu.spend(CALL_SECONDS)
        if block not in self._port.i2c:
            raise ValueError(f"I2C({block}) doesn't exist")
        if index(hz) <= 0:
            raise ValueError("bad freq")
        scl, sda = self._port.i2c[block].choose(("SCL", "SDA"), gpios)
        master = _Master(I2cBus(hz, scl, sda), index(timeout_us))
        for gpio in (scl, sda):
            self._pins.lend(gpio, master.lose_pin, pull_up=True)
        self._masters[block] = master

    def write(self, block: int, address: int, data: bytes) -> int:
        """The number of bytes that were acknowledged."""
        cpu, master = self._cpu, self._masters[block]
        rp2, clock = self._port.name == "rp2", 1 / master.bus.hz
        cpu.spend(CALL_SECONDS)
        timeout = master.timeout_us / 1e6
        give_up = cpu.now + timeout if rp2 else _esp32_deadline(cpu.now, master.timeout_us)
        answer = self._ask(self._hardware.i2c_start, master.bus, index(address))
        if answer == "stuck":
            self._time_out(give_up if rp2 else cpu.now + _esp32_patience(len(data)))
        cpu.spend(_ADDRESS_CLOCKS * clock)
        if answer == "nack":
            raise _error(errno.EIO if rp2 and data else errno.ENODEV)

        in_time = data[: max(0, int((give_up - cpu.now) / (_BYTE_CLOCKS * clock)))]
        cpu.spend(len(in_time) * _BYTE_CLOCKS * clock)
        answer = self._ask(self._hardware.i2c_write, in_time)
        if answer == "stuck" and not rp2:
            self._time_out(max(give_up, cpu.now + min(timeout, _ESP32_LONGEST_TIMEOUT_SECONDS)))
        if answer == "stuck" or len(in_time) < len(data):
            self._time_out(give_up)
        if answer == "nack" and not rp2:
            raise _error(errno.ENODEV)
        return len(data) if answer == "ack" else 0

    def _ask(self, call: Callable[..., I2cAnswer], *arguments: Any) -> I2cAnswer:
        try:
            return call(self._cpu.now, *arguments)
        except Exception as error:
            self._cpu.fail(error)

    def _time_out(self, t: float) -> NoReturn:
        self._cpu.spend(max(0.0, t - self._cpu.now))
        raise _error(errno.ETIMEDOUT)


def _esp32_deadline(now: float, timeout_us: int) -> float:
    """The newer driver rounds the timeout down to whole ticks, of which the first is partly over already."""
    return (int(now * 1e6) // _ESP32_TICK_US + timeout_us // _ESP32_TICK_US) * _ESP32_TICK_US / 1e6


def _esp32_patience(size: int) -> float:
    """A transfer that cannot start raises no interrupt. The older driver allows 0.1 s a byte, and at least 1 s."""
    return max(1.0, 0.1 * (1 + size))


def _error(code: int) -> OSError:
    return OSError(code, errno.errorcode[code])

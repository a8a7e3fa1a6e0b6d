"""The GPIO pins, and the SPI peripherals that take some of them over."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import index

from headtx_tools.bench.interfaces import Hardware, SpiBus
from headtx_tools.bench.runtimes.mcu.cpu import CALL_SECONDS, Cpu
from headtx_tools.bench.runtimes.mcu.ports import Port


class Pins:
    def __init__(self, cpu: Cpu, port: Port, hardware: Hardware) -> None:
        self.spi_error: Exception | None = None  # raised by the next transfer
        self._cpu = cpu
        self._port = port
        self._hardware = hardware
        self._latches = dict.fromkeys(port.pins, False)
        self._outputs: set[int] = set()
        self._pulled_up: set[int] = set()
        self._buses: dict[int, SpiBus] = {}
        self._borrowers: dict[int, Callable[[int], None]] = {}

    def check(self, gpio: int) -> None:
        if gpio not in self._port.pins:
            raise ValueError("invalid pin")

    def configure(self, gpio: int, output: bool | None, pull_up: bool, level: bool | None) -> None:
        """None leaves the direction or the level as it is."""
        self._cpu.spend(CALL_SECONDS)
        if output and gpio in self._port.input_only:
            raise ValueError("pin can only be input")
        if pull_up and gpio not in self._port.input_only:
            self._pulled_up.add(gpio)
        else:
            self._pulled_up.discard(gpio)
        if level is not None:
            self._latches[gpio] = level
        if output is not None:
            self._take_over(gpio, output)
        if gpio in self._outputs:
            self._drive(gpio, self._latches[gpio])

    def lend(self, gpio: int, on_loss: Callable[[int], None], *, pull_up: bool = False) -> None:
        """Give a pin to a peripheral."""
        self._take_over(gpio, output=False)
        self._borrowers[gpio] = on_loss
        if pull_up:
            self._pulled_up.add(gpio)

    def _take_over(self, gpio: int, output: bool) -> None:
        """A pin has one function: whoever had it before loses it, and the firmware is not told."""
        if on_loss := self._borrowers.pop(gpio, None):
            on_loss(gpio)
        if output:
            self._outputs.add(gpio)
        elif gpio in self._outputs:
            self._outputs.remove(gpio)
            self._drive(gpio, None)

    def _drive(self, gpio: int, level: bool | None) -> None:
        try:
            self._hardware.pin_write(self._cpu.now, gpio, level)
        except Exception as error:
            self._cpu.fail(error)

    def write(self, gpio: int, level: bool) -> None:
        self._cpu.spend(CALL_SECONDS)
        if level != self._latches[gpio]:
            self._latches[gpio] = level
            if gpio in self._outputs:
                self._drive(gpio, level)

    def read(self, gpio: int) -> int:
        self._cpu.spend(CALL_SECONDS)
        if gpio in self._outputs:
            return int(self._latches[gpio])
        try:
            level = self._hardware.pin_read(self._cpu.now, gpio)
        except Exception as error:
            self._cpu.fail(error)
        return int(gpio in self._pulled_up if level is None else level)

    def open_spi(self, block: int, hz: int | None, mode: int, gpios: list[int | None]) -> None:
        """`gpios` are SCK, MOSI and MISO; None asks for the port's default."""
        self._cpu.spend(CALL_SECONDS)
        if block not in self._port.spi:
            raise ValueError(f"SPI({block}) doesn't exist")
        hz = self._port.spi_default_hz if hz is None else index(hz)
        if hz <= 0:
            raise ValueError("bad baudrate")
        chosen = self._port.spi[block].choose(("SCK", "MOSI", "MISO"), gpios)
        for gpio in chosen:
            self.lend(gpio, partial(self._lose_spi_pin, block))
        self._buses[block] = SpiBus(mode, self._port.spi_hz(hz), *chosen)

    def _lose_spi_pin(self, block: int, gpio: int) -> None:
        if bus := self._buses.get(block):
            sck, mosi, miso = (None if pin == gpio else pin for pin in (bus.sck, bus.mosi, bus.miso))
            self._buses[block] = replace(bus, sck=sck, mosi=mosi, miso=miso)

    def transfer(self, block: int, data: bytes) -> bytes:
        cpu = self._cpu
        cpu.spend(CALL_SECONDS)
        if self.spi_error:
            planted, self.spi_error = self.spi_error, None
            raise planted
        bus = self._buses[block]
        try:
            reply = self._hardware.spi_transfer(cpu.now, bus, data)
        except Exception as error:
            cpu.fail(error)
        cpu.spend(8 * len(data) / bus.hz)
        return reply

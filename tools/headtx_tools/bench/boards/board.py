"""A converter, a loop driver and the board's smaller parts, wired to a microcontroller's pins."""

from math import inf
from random import Random
from typing import Generic, Literal, NamedTuple, TypeVar

from headtx_tools.bench.boards.display import DisplayPort, I2cPins
from headtx_tools.bench.boards.link import Link, SpiPins
from headtx_tools.bench.chips.ad5700 import Ad5700, ModemPins
from headtx_tools.bench.chips.chip import Chip, LoopDriver
from headtx_tools.bench.chips.violations import Violations
from headtx_tools.bench.interfaces import I2cAnswer, I2cBus, SpiBus, UartBus
from headtx_tools.bench.world import World

Dac = TypeVar("Dac", bound=LoopDriver)


class Wiring(NamedTuple):
    port: Literal["rp2", "esp32"]
    adc: SpiPins
    dac: SpiPins
    contact: int  # high energises the relay; pulled down on the board
    write_protect: int  # a jumper to ground
    modem: ModemPins | None = None
    display: I2cPins | None = None
    led: int | None = None  # high lights it


class Board(Generic[Dac]):
    """The bench's `Hardware`."""

    def __init__(self, wiring: Wiring, adc: Chip, dac: Dac, world: World, violations: Violations, seed: int) -> None:
        self.port = wiring.port
        self.adc = adc
        self.dac = dac
        self.modem = Ad5700(wiring.modem, violations) if wiring.modem else None
        self.display = DisplayPort(wiring.display, world.display, violations, seed)
        self.led: list[tuple[float, bool]] = []
        self.trace = dac.trace
        self.contact = [(0.0, False)]
        self.violations = violations.entries
        self._wiring = wiring
        self._report = violations.add
        random = Random(f"links {seed}")
        self._links = (
            Link(adc, wiring.adc, random, fails_both_ways=False),
            Link(dac, wiring.dac, random, fails_both_ways=True),
        )
        self._by_select = {link.pins.cs: link for link in self._links}
        self._by_clock: dict[int | None, Link] = {link.pins.sck: link for link in self._links}
        self._set_wires(0.0, world)

    def advance(self, t: float) -> None:
        self.dac.advance(t)

    def set_world(self, t: float, world: World) -> None:
        self.adc.set_world(t, world)
        self.dac.set_world(t, world)
        self.display.set_state(t, world.display)
        self._set_wires(t, world)

    def strike(self, t: float, chip: Literal["adc", "dac"], what: Literal["reset", "scramble"]) -> None:
        self.advance(t)
        (self.adc if chip == "adc" else self.dac).strike(t, what)

    def power_cycle(self, t: float) -> None:
        self.release_pins(t)
        self.adc.power_on(t)
        self.dac.power_on(t)
        self.display.power_on()

    def release_pins(self, t: float) -> None:
        for gpio in (*self._by_select, self._wiring.contact):
            self.pin_write(t, gpio, None)
        self._light(t, False)
        self.display.release_pins(t)
        if self.modem:
            self.modem.set_rts(t, None)
            self.modem.stop_uart(t)

    def pin_write(self, t: float, gpio: int, level: bool | None) -> None:
        self.dac.advance(t)
        if link := self._by_select.get(gpio):
            link.set_select(t, level)
        elif gpio == self._wiring.contact and bool(level) != self.contact[-1][1]:
            self.contact.append((t, bool(level)))
        elif self.modem and gpio == self.modem.pins.rts:
            self.modem.set_rts(t, level)
        elif gpio == self._wiring.led:
            self._light(t, bool(level))
        elif gpio in self.display.pins:
            self.display.pin_write(t, gpio, level)

    def pin_read(self, t: float, gpio: int) -> bool | None:
        self.advance(t)
        if gpio in self._by_select:
            return True
        if gpio == self._wiring.contact or (gpio == self._wiring.write_protect and self._jumper):
            return False
        if self.modem and gpio in (self.modem.pins.rts, self.modem.pins.cd):
            return gpio == self.modem.pins.rts or self.modem.carrier_detect(t)
        if gpio in self.display.pins:
            return self.display.pin_read(gpio)
        return next((link.miso(t) for link in self._links if gpio == link.pins.miso), None)

    def spi_transfer(self, t: float, bus: SpiBus, data: bytes) -> bytes:
        self.dac.advance(t)
        if not data:
            return b""
        if link := self._by_clock.get(bus.sck):
            return link.transfer(t, bus, bytes(data))
        self._report(t, f"SPI clock on GPIO {bus.sck}, where no chip is wired")
        return b"\xff" * len(data)

    def uart_write(self, t: float, start: float, bus: UartBus, data: bytes) -> None:
        if self.modem:
            self.modem.transmit(t, start, bus, data)
        else:
            self._report(t, f"UART output on GPIO {bus.tx}, where no chip is wired")

    def uart_read(self, t: float, bus: UartBus) -> bytes:
        modem = self.modem
        return modem.receive(t, bus) if modem and t >= modem.station.due else b""

    def uart_discard(self, t: float, bus: UartBus) -> None:
        if self.modem:
            self.modem.station.take(t)

    def uart_due(self, bus: UartBus) -> float:
        return self.modem.station.due if self.modem else inf

    def i2c_start(self, t: float, bus: I2cBus, address: int) -> I2cAnswer:
        return self.display.start(t, bus, address)

    def i2c_write(self, t: float, data: bytes) -> I2cAnswer:
        return self.display.write(t, data)

    def _light(self, t: float, lit: bool) -> None:
        if lit != bool(self.led and self.led[-1][1]):
            self.led.append((t, lit))

    def _set_wires(self, t: float, world: World) -> None:
        self._jumper = world.write_protect
        for link, fault in zip(self._links, (world.adc, world.dac), strict=True):
            link.set_fault(t, fault)

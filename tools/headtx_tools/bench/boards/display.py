"""The display's connector: two I2C wires, and a module that may be there, missing, or holding both wires low."""

from random import Random
from typing import NamedTuple

from headtx_tools.bench.chips import ssd1306
from headtx_tools.bench.chips.ssd1306 import Ssd1306
from headtx_tools.bench.chips.violations import Referee, Violations
from headtx_tools.bench.interfaces import I2cAnswer, I2cBus, Picture


class I2cPins(NamedTuple):
    scl: int  # both are pulled up on the module
    sda: int


class DisplayPort:
    """A board without `pins` has no connector, so nothing can be plugged in."""

    def __init__(self, pins: I2cPins | None, state: str, violations: Violations, seed: int) -> None:
        self.pins: tuple[int, ...] = pins or ()
        self._referee = Referee("SSD1306", violations)
        self._random = Random(f"display {seed}")
        self._state = state if pins else "absent"
        self._addressed = False
        self._by_hand = _BitBanged(self)
        self.power_on()

    def power_on(self, *, expected: bool = True) -> None:
        self._chip = Ssd1306(self._random, self._referee, expected=expected)
        self._addressed = False

    def set_state(self, t: float, state: str) -> None:
        if self.pins and state != self._state:
            if self._state == "absent":
                self.power_on(expected=False)
            self._state = state
            self._referee.upset(t)

    def release_pins(self, t: float) -> None:
        """A reset may have cut a command short, and the chip will take the next bytes for its arguments."""
        self._referee.upset(t)
        self._by_hand = _BitBanged(self)

    def picture(self, t: float) -> Picture | None:
        return None if self._state == "absent" else self._chip.picture(t)

    def start(self, t: float, bus: I2cBus, address: int) -> I2cAnswer:
        self._addressed = False
        if (bus.scl, bus.sda) != self.pins:
            self._referee.report(t, f"SCL and SDA on GPIO {bus.scl} and {bus.sda}, where no display is wired")
            return "nack"
        if bus.hz > ssd1306.MOST_HZ:
            self._referee.report(t, f"I2C clock of {bus.hz / 1e3:.0f} kHz; the limit is {ssd1306.MOST_HZ // 1000} kHz")
        return self.address(address)

    def address(self, address: int | None) -> I2cAnswer:
        self._addressed = address == ssd1306.ADDRESS
        if self._addressed:
            self._chip.start()
        return self._answer()

    def write(self, t: float, data: bytes) -> I2cAnswer:
        if (answer := self._answer()) == "ack":
            self._chip.write(t, data)
        return answer

    def _answer(self) -> I2cAnswer:
        if self._state == "stuck":
            return "stuck"
        return "ack" if self._state == "ok" and self._addressed else "nack"

    def pin_write(self, t: float, gpio: int, level: bool | None) -> None:
        self._by_hand.set(t, clock=gpio == self.pins[0], high=level is None or level)

    def pin_read(self, gpio: int) -> bool | None:
        if self._state == "absent":
            return None
        return self._state == "ok" and not (gpio == self.pins[1] and self._by_hand.acknowledging)


class _BitBanged:
    """Writes that are made pin by pin. The RP2040's peripheral cannot send an address alone, so `scan` is made so."""

    def __init__(self, port: DisplayPort) -> None:
        self.acknowledging = False
        self._port = port
        self._scl = self._sda = True
        self._bits: list[bool] | None = None  # None while the bus is free
        self._first = True

    def set(self, t: float, *, clock: bool, high: bool) -> None:
        if not clock:
            if self._scl and high != self._sda:  # a stop or a start
                self._bits, self._first = None if high else [], True
            self._sda = high
        elif high != self._scl:
            self._scl = high
            if self._bits is None:
                return
            if high:
                self._bits.append(self._sda)
            elif len(self._bits) == 8:
                self._take(t, sum(bit << place for place, bit in enumerate(reversed(self._bits))))
            elif len(self._bits) == 9:
                self._bits, self._first, self.acknowledging = [], False, False

    def _take(self, t: float, byte: int) -> None:
        if self._first:
            answer = self._port.address(None if byte & 1 else byte >> 1)  # the chip cannot be read over I2C
        else:
            answer = self._port.write(t, bytes((byte,)))
        self.acknowledging = answer == "ack"

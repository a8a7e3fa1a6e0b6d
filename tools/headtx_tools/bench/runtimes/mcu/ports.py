"""How MicroPython's ports for the RP2040 and the ESP32 differ."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Block:
    """The pins of one peripheral: SCK, MOSI and MISO; TX and RX; or SCL and SDA."""

    default: tuple[int, ...]
    allowed: tuple[frozenset[int], ...]

    def choose(self, roles: Sequence[str], gpios: Sequence[int | None]) -> list[int]:
        """None asks for the default."""
        chosen = [default if gpio is None else gpio for gpio, default in zip(gpios, self.default, strict=True)]
        for role, gpio, allowed in zip(roles, chosen, self.allowed, strict=True):
            if gpio not in allowed:
                raise ValueError(f"bad {role} pin")
        return chosen


@dataclass(frozen=True)
class Port:
    name: str
    pins: frozenset[int]
    input_only: frozenset[int]  # these have no pull resistors either
    spi: dict[int, Block]
    spi_default_hz: int
    spi_hz: Callable[[int], float]  # the rate that the divider gives for the one asked for
    uart: dict[int, Block]
    uart_fifo_bytes: int
    i2c: dict[int, Block]
    longest_watchdog_ms: float
    reset_causes: dict[str, int]  # what `machine.reset_cause` answers after each kind of restart
    usb: bool  # else the console is a UART


def _rp2_block(default: tuple[int, ...], *groups: int) -> Block:
    """The functions repeat in groups of four pins, so a pin's place in its group is that of the default."""
    return Block(default, tuple(frozenset(first + gpio % 4 for first in groups) for gpio in default))


_ESP32_PINS = frozenset(range(40)) - {24, 28, 29, 30, 31}
_ESP32_INPUTS = frozenset(range(34, 40))
_ESP32_OUTPUTS = _ESP32_PINS - _ESP32_INPUTS
_ESP32_SPI = (_ESP32_OUTPUTS, _ESP32_OUTPUTS, _ESP32_PINS)
_ESP32_UART = (_ESP32_OUTPUTS, _ESP32_PINS)

PORTS = {
    "rp2": Port(
        name="rp2",
        pins=frozenset(range(30)),
        input_only=frozenset(),
        spi={0: _rp2_block((18, 19, 16), 0, 4, 16, 20), 1: _rp2_block((10, 11, 8), 8, 12, 24, 28)},
        spi_default_hz=1_000_000,
        spi_hz=lambda asked: 24e6 / math.ceil(24e6 / asked),
        uart={0: _rp2_block((0, 1), 0, 12, 16, 28), 1: _rp2_block((4, 5), 4, 8, 20, 24)},
        uart_fifo_bytes=32,
        i2c={0: _rp2_block((5, 4), *range(0, 32, 4)), 1: _rp2_block((7, 6), *range(0, 28, 4))},
        longest_watchdog_ms=8388,
        reset_causes={"power": 1, "watchdog": 3, "reset": 3},  # `machine.reset` works through the watchdog
        usb=True,
    ),
    "esp32": Port(
        name="esp32",
        pins=_ESP32_PINS,
        input_only=_ESP32_INPUTS,
        spi={1: Block((14, 13, 12), _ESP32_SPI), 2: Block((18, 23, 19), _ESP32_SPI)},
        spi_default_hz=500_000,
        spi_hz=lambda asked: 80e6 / max(1, round(80e6 / asked)),
        uart={1: Block((10, 9), _ESP32_UART), 2: Block((17, 16), _ESP32_UART)},  # 0 is the console
        uart_fifo_bytes=128,
        i2c={0: Block((18, 19), (_ESP32_OUTPUTS,) * 2), 1: Block((25, 26), (_ESP32_OUTPUTS,) * 2)},
        longest_watchdog_ms=math.inf,
        reset_causes={"power": 1, "watchdog": 3, "reset": 2, "soft": 5},
        usb=False,
    ),
}

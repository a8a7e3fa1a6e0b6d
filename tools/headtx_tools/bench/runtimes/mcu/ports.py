"""How MicroPython's ports for the RP2040 and the ESP32 differ."""

import math
from collections.abc import Callable
from dataclasses import dataclass

SPI_ROLES = ("SCK", "MOSI", "MISO")


@dataclass(frozen=True)
class SpiBlock:
    """The pins of one SPI peripheral, in the order of `SPI_ROLES`."""

    default: tuple[int, int, int]
    allowed: tuple[frozenset[int], frozenset[int], frozenset[int]]


@dataclass(frozen=True)
class Port:
    name: str
    pins: frozenset[int]
    input_only: frozenset[int]  # these have no pull resistors either
    spi: dict[int, SpiBlock]
    spi_default_hz: int
    spi_hz: Callable[[int], float]  # the rate that the divider gives for the one asked for
    longest_watchdog_ms: float
    reset_causes: dict[str, int]  # what `machine.reset_cause` answers after each kind of restart
    usb: bool  # else the console is a UART


def _rp2_block(default: tuple[int, int, int], *groups: int) -> SpiBlock:
    """The functions repeat in groups of four pins: MISO, CS, SCK, MOSI."""
    sck, mosi, miso = (frozenset(first + offset for first in groups) for offset in (2, 3, 0))
    return SpiBlock(default, (sck, mosi, miso))


_ESP32_PINS = frozenset(range(40)) - {24, 28, 29, 30, 31}
_ESP32_INPUTS = frozenset(range(34, 40))
_ESP32_ROUTES = (_ESP32_PINS - _ESP32_INPUTS, _ESP32_PINS - _ESP32_INPUTS, _ESP32_PINS)

PORTS = {
    "rp2": Port(
        name="rp2",
        pins=frozenset(range(30)),
        input_only=frozenset(),
        spi={0: _rp2_block((18, 19, 16), 0, 4, 16, 20), 1: _rp2_block((10, 11, 8), 8, 12, 24, 28)},
        spi_default_hz=1_000_000,
        spi_hz=lambda asked: 24e6 / math.ceil(24e6 / asked),
        longest_watchdog_ms=8388,
        reset_causes={"power": 1, "watchdog": 3, "reset": 3},  # `machine.reset` works through the watchdog
        usb=True,
    ),
    "esp32": Port(
        name="esp32",
        pins=_ESP32_PINS,
        input_only=_ESP32_INPUTS,
        spi={1: SpiBlock((14, 13, 12), _ESP32_ROUTES), 2: SpiBlock((18, 23, 19), _ESP32_ROUTES)},
        spi_default_hz=500_000,
        spi_hz=lambda asked: 80e6 / max(1, round(80e6 / asked)),
        longest_watchdog_ms=math.inf,
        reset_causes={"power": 1, "watchdog": 3, "reset": 2, "soft": 5},
        usb=False,
    ),
}

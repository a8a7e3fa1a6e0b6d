"""The microcontroller of each board."""

from dataclasses import dataclass

from headtx_tools import payload


@dataclass(frozen=True)
class Chip:
    name: str  # as MicroPython ends its machine name: "Raspberry Pi Pico with RP2040"
    architecture: str  # for mpy-cross
    successors: tuple[str, ...] = ()  # they take the same files


RP2040 = Chip("RP2040", "armv6m", ("RP2350", "RP2350-RISCV"))
ESP32 = Chip("ESP32", "xtensawin")

_BY_DRIVER = {"rp2040": RP2040, "esp32": ESP32}


def chip_of(board: str) -> Chip:
    return _BY_DRIVER[payload.mcu(board)]

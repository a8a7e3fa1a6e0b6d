"""The microcontroller of each board."""

from dataclasses import dataclass

from headtx_tools import payload
from headtx_tools.errors import UserError


@dataclass(frozen=True)
class Chip:
    name: str  # as MicroPython ends its machine name: "Raspberry Pi Pico with RP2040"
    architecture: str  # for mpy-cross


RP2040 = Chip("RP2040", "armv6m")
ESP32 = Chip("ESP32", "xtensawin")

# A board's name begins with its family: `pico`, `pico-mini`.
_FAMILIES = {"pico": RP2040, "esp32": ESP32}


def chip_of(board: str) -> Chip:
    family = board.partition("-")[0]
    if family not in _FAMILIES:
        raise UserError(f"there is no board {board!r}; use one of {', '.join(payload.board_names())}")
    return _FAMILIES[family]

"""A whole board: supply, MCU, converter, relay, display, isolation, DAC, modem and loop. No wire crosses another."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from schemdraw import elements

from drawings import buses, loop_side
from drawings.buses import MCU_LEFT, MCU_RIGHT, Names
from drawings.sheet import NOTE, Sheet


@dataclass(frozen=True)
class Module:
    """What differs between MCU modules, apart from the pins."""

    name: str
    gpio_prefix: str
    supply_pin: str
    supply_diode: bool


@dataclass(frozen=True)
class Converter:
    name: str
    lines: Mapping[str, str]  # its pins, by their keys in PINS
    to_supply: str
    to_ground: str
    analog: tuple[str, str]
    inputs: int


@dataclass(frozen=True)
class Board:
    module: Module
    converter: Converter
    dac: Callable[[Sheet, Names], None]


def draw(board: Board, pins: Mapping[str, int]) -> str:
    names = {key: f"{board.module.gpio_prefix}{gpio}" for key, gpio in pins.items()}
    has_modem = "hart_rts" in pins
    mcu_bottom, bottom = (-7.5, -11.8) if has_modem else (0.2, -3.0)
    sheet = Sheet(27, 29.4, bottom)
    loop_side.region(sheet, bottom + 0.3 if has_modem else 0.2)
    _mcu(sheet, board.module, mcu_bottom)
    _supply(sheet, board.module)
    _adc(sheet, board.converter, names)
    _jumper(sheet, names)
    _relay(sheet, names)
    _indicators(sheet, names)
    board.dac(sheet, names)
    if has_modem:
        loop_side.modem(sheet, names)
    notes = "Rails of one name are joined.\nDecoupling capacitors are not drawn.\nThis circuit has not been built."
    sheet.text((MCU_LEFT, bottom + 1.5), notes, "left", color=NOTE)
    return sheet.svg()


def _mcu(sheet: Sheet, module: Module, bottom: float) -> None:
    sheet.box((MCU_LEFT, bottom), (MCU_RIGHT, 25))
    sheet.text((3, 18.9), module.name, size=14)
    sheet.text((3, 18.3), "console through USB", color=NOTE)
    sheet.text((4.4, 24.6), "3V3")
    sheet.wire((4.4, 25), (4.4, 25.6))
    sheet.rail((4.4, 25.6), "3V3")
    sheet.text((3, bottom + 0.4), "GND")
    sheet.wire((3, bottom), (3, bottom - 0.5))
    sheet.ground((3, bottom - 0.5))


def _supply(sheet: Sheet, module: Module) -> None:
    sheet.box((9, 26.4), (14.4, 28.8))
    sheet.text((11.7, 27.85), "Isolated DC/DC\n5 V out", size=14)
    sheet.wire((9, 28.1), (1.6, 28.1))
    sheet.joint((6.4, 28.1))
    sheet.wire((6.4, 28.1), (6.4, 28.5))
    sheet.rail((6.4, 28.5), "5V")
    sheet.wire((9, 27.1), (8.2, 27.1), (8.2, 26.7))
    sheet.ground((8.2, 26.7))
    for y, sign in ((28.1, "+"), (27.1, "−")):
        sheet.text((9.3, y), sign)
        sheet.wire((14.4, y), (16, y))
        sheet.terminal((16, y))
        sheet.text((16.35, y), f"Supply {sign}", "left")
    sheet.text((19, 27.6), "its own pair of wires, not the loop", "left", color=NOTE)

    sheet.text((1.6, 24.6), module.supply_pin)
    if module.supply_diode:
        sheet.part(elements.Schottky(), (1.6, 28.1), (1.6, 26), "Schottky")
    else:
        sheet.part(elements.Switch(), (1.6, 28.1), (1.6, 26), "link: open while\nUSB is plugged in")
    sheet.wire((1.6, 26), (1.6, 25))


def _adc(sheet: Sheet, converter: Converter, names: Names) -> None:
    sheet.box((9, 19.4), (16, 24.4))
    sheet.text((13.4, 22.2), converter.name, size=14)
    buses.from_mcu(sheet, names, list(converter.lines), 9, 22.8, outputs=3)
    buses.chip_pins(sheet, 9, 22.8, list(converter.lines.values()))
    sheet.text((13.4, 24), converter.to_supply)
    sheet.wire((13.4, 24.4), (13.4, 25))
    sheet.rail((13.4, 25), "3V3")
    sheet.text((13.4, 19.8), converter.to_ground)
    sheet.wire((13.4, 19.4), (13.4, 19))
    sheet.ground((13.4, 19))

    sheet.box((18.6, 19.4), (22.8, 24.4))
    sheet.text((20.7, 22.2), "Front end", size=14)
    sheet.text((20.7, 21.6), "docs/hardware.md", color=NOTE)
    for y, name in zip((22.8, 20.7), converter.analog, strict=True):
        sheet.wire((16, y), (18.6, y), width=4)
        sheet.text((17.3, y + 0.4), name)
    for number, top in enumerate((24, 21.3) if converter.inputs == 2 else (22.65,), 1):
        sheet.text((24.9, top - 0.75), f"Input {number}", "left")
        for row in range(4):
            y = top - row * 0.5
            sheet.wire((22.8, y), (23.6, y))
            sheet.terminal((23.6, y))
            sheet.text((23.9, y), f"T{row + 1}", "left")


def _jumper(sheet: Sheet, names: Names) -> None:
    y = 17.2
    buses.mcu_pin(sheet, y, names, "write_protect")
    sheet.part(elements.Switch(), (MCU_RIGHT, y), (8.8, y), "jumper")
    sheet.wire((8.8, y), (8.8, y - 0.4))
    sheet.ground((8.8, y - 0.4))


def _relay(sheet: Sheet, names: Names) -> None:
    y = 15.2
    buses.mcu_pin(sheet, y, names, "contact")
    sheet.wire((MCU_RIGHT, y), (12, y))
    sheet.joint((9.6, y))
    sheet.resistor((9.6, y), (9.6, y - 1.6), "10 kΩ")
    sheet.ground((9.6, y - 1.6))
    transistor = sheet.add(elements.NFet().theta(0).reverse().anchor("gate").at((12, y)))
    x = transistor.absanchors["drain"][0]
    sheet.wire(transistor.absanchors["source"], (x, y - 1.6))
    sheet.ground((x, y - 1.6))
    sheet.text((x + 0.3, y), "N-MOSFET", "left")

    coil, diode = y + 1.2, y + 2.5
    sheet.wire(transistor.absanchors["drain"], (x, coil), (16, coil), (16, diode))
    sheet.part(elements.Inductor2(), (16, coil), (19, coil))
    sheet.text((17.5, coil - 0.6), "relay coil")
    sheet.part(elements.Diode(), (16, diode), (19, diode))
    sheet.wire((19, coil), (19, diode + 0.4))
    sheet.joint((16, coil), (19, diode))
    sheet.rail((19, diode + 0.4), "5V")

    sheet.part(elements.Switch(), (21.4, coil), (24.8, coil), "Alarm contact")
    sheet.terminal((21.4, coil))
    sheet.terminal((24.8, coil))
    sheet.text((23.1, coil - 0.6), "closed while all is well", color=NOTE)


def _indicators(sheet: Sheet, names: Names) -> None:
    sheet.box((6.6, 0.6), (9.9, 3.2))
    sheet.text((8.7, 2.15), "SSD1306")
    sheet.text((8.7, 1.65), "optional", color=NOTE)
    for y, key, pin in ((2.25, "display_sda", "SDA"), (1.55, "display_scl", "SCL")):
        buses.mcu_pin(sheet, y, names, key)
        sheet.wire((MCU_RIGHT, y), (6.6, y))
        sheet.text((6.75, y), pin, "left")
    sheet.text((7.9, 2.85), "VCC")
    sheet.wire((7.9, 3.2), (7.9, 3.6))
    sheet.rail((7.9, 3.6), "3V3")
    sheet.text((7.9, 0.95), "GND")
    sheet.wire((7.9, 0.6), (7.9, 0.3))
    sheet.ground((7.9, 0.3))
    if "led" in names:
        buses.mcu_pin(sheet, 13, names, "led")
        sheet.text((MCU_RIGHT + 0.2, 13), "the Pico's own LED", "left", color=NOTE)

"""A whole board: supply, MCU, converter, relay, isolation, DAC and loop. No wire crosses another."""

from collections.abc import Mapping
from dataclasses import dataclass

from schemdraw import elements

from drawings.sheet import LOOP, LOOP_TINT, NOTE, Sheet

_MCU_LEFT, _MCU_RIGHT = 0.6, 5.4
_ROW = 0.7

_STRAPS = (
    ("to DVDD", "RANGE1, REG_SEL0, REG_SEL1, RINT/REXT"),
    ("to COM", "RANGE0, REG_SEL2, LDAC, ALARM_CURRENT_DIRECTION"),
    ("to REFOUT1", "REFIN"),
    ("to REGOUT", "IODVDD"),
    ("100 kΩ to COM", "SDO"),
)


@dataclass(frozen=True)
class Module:
    """What differs between MCU modules, apart from the pins."""

    name: str
    gpio_prefix: str
    supply_pin: str
    supply_diode: bool


def draw(module: Module, pins: Mapping[str, int]) -> str:
    sheet = Sheet(27, 29.4)
    names = {key: f"{module.gpio_prefix}{gpio}" for key, gpio in pins.items()}
    sheet.area((10.4, 0.3), (26.7, 12.6), LOOP_TINT)
    sheet.wire((10.4, 0.3), (10.4, 5.4), color=LOOP, dashed=True)
    sheet.wire((10.4, 10.9), (10.4, 12.6), (26.7, 12.6), color=LOOP, dashed=True)
    sheet.text((26.4, 12.1), "Loop side: isolated, powered by the loop. COM is not ground.", "right", color=LOOP)

    _mcu(sheet, module)
    _supply(sheet, module)
    _adc(sheet, names)
    _jumper(sheet, names["write_protect"])
    _relay(sheet, names["contact"])
    _isolator(sheet, names)
    _dac(sheet)
    _loop(sheet)
    sheet.text(
        (_MCU_LEFT, 2.6),
        "Rails of one name are joined.\nDecoupling capacitors are not drawn.\nThis circuit has not been built.",
        "left",
        color=NOTE,
    )
    return sheet.svg()


def _mcu(sheet: Sheet, module: Module) -> None:
    sheet.box((_MCU_LEFT, 5.4), (_MCU_RIGHT, 25))
    sheet.text((3, 19.2), module.name, size=14)
    sheet.text((3, 18.6), "console through USB", color=NOTE)
    sheet.text((4.4, 24.6), "3V3")
    sheet.wire((4.4, 25), (4.4, 25.6))
    sheet.rail((4.4, 25.6), "3V3")
    sheet.text((3, 5.8), "GND")
    sheet.wire((3, 5.4), (3, 4.9))
    sheet.ground((3, 4.9))


def _mcu_pin(sheet: Sheet, y: float, name: str, key: str) -> None:
    sheet.text((_MCU_RIGHT - 0.15, y), name, "right")
    sheet.text((_MCU_LEFT + 0.2, y), key, "left", color=NOTE)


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


def _bus(sheet: Sheet, left: float, right: float, top: float) -> None:
    """Select, clock and data out run to the right; data in runs back."""
    for row in range(4):
        y = top - row * _ROW
        source, sink = (right, left) if row == 3 else (left, right)
        sheet.signal((source, y), (sink, y))


def _mcu_bus(sheet: Sheet, names: Mapping[str, str], chip: str, right: float, top: float) -> None:
    _bus(sheet, _MCU_RIGHT, right, top)
    for row, line in enumerate(("cs", "sck", "mosi", "miso")):
        _mcu_pin(sheet, top - row * _ROW, names[f"{chip}_{line}"], f"{chip}_{line}")
    sheet.joint((6.3, top))
    sheet.resistor((6.3, top), (6.3, top + 1.7), "10 kΩ")
    sheet.rail((6.3, top + 1.7), "3V3")


def _chip_pins(sheet: Sheet, left: float, top: float, names: tuple[str, ...]) -> None:
    for row, name in enumerate(names):
        sheet.text((left + 0.15, top - row * _ROW), name, "left")


def _adc(sheet: Sheet, names: Mapping[str, str]) -> None:
    sheet.box((9, 19.4), (16, 24.4))
    sheet.text((13, 22.2), "AD7124-8", size=14)
    _mcu_bus(sheet, names, "adc", 9, 22.8)
    _chip_pins(sheet, 9, 22.8, ("CS", "SCLK", "DIN", "DOUT/RDY"))
    sheet.text((12.5, 24), "AVDD, IOVDD, SYNC")
    sheet.wire((12.5, 24.4), (12.5, 25))
    sheet.rail((12.5, 25), "3V3")
    sheet.text((12.5, 19.8), "AVSS, DGND")
    sheet.wire((12.5, 19.4), (12.5, 19))
    sheet.ground((12.5, 19))

    sheet.box((18.6, 19.4), (22.8, 24.4))
    sheet.text((20.7, 22.2), "Front end", size=14)
    sheet.text((20.7, 21.6), "docs/hardware.md", color=NOTE)
    for y, name in ((22.8, "AIN0 to 15"), (20.7, "REFIN1±")):
        sheet.wire((16, y), (18.6, y), width=4)
        sheet.text((17.3, y + 0.4), name)
    for number, top in ((1, 24), (2, 21.3)):
        sheet.text((24.9, top - 0.75), f"Input {number}", "left")
        for row in range(4):
            y = top - row * 0.5
            sheet.wire((22.8, y), (23.6, y))
            sheet.terminal((23.6, y))
            sheet.text((23.9, y), f"T{row + 1}", "left")


def _jumper(sheet: Sheet, name: str) -> None:
    y = 17.2
    _mcu_pin(sheet, y, name, "write_protect")
    sheet.part(elements.Switch(), (_MCU_RIGHT, y), (8.8, y), "jumper")
    sheet.wire((8.8, y), (8.8, y - 0.4))
    sheet.ground((8.8, y - 0.4))


def _relay(sheet: Sheet, name: str) -> None:
    y = 15.2
    _mcu_pin(sheet, y, name, "contact")
    sheet.wire((_MCU_RIGHT, y), (12, y))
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


def _isolator(sheet: Sheet, names: Mapping[str, str]) -> None:
    sheet.box((8.2, 5.4), (12.6, 10.9))
    sheet.text((10.4, 9.8), "ADuM1441", size=14)
    _mcu_bus(sheet, names, "dac", 8.2, 9)
    for row, channel in enumerate("ABCD"):
        near, far = ("VO", "VI") if channel == "D" else ("VI", "VO")
        sheet.text((8.35, 9 - row * _ROW), near + channel, "left")
        sheet.text((12.45, 9 - row * _ROW), far + channel, "right")
    sheet.wire((10.4, 5.4), (10.4, 9.3), color=LOOP, dashed=True)
    for side, x in ((1, 9.3), (2, 11.5)):
        sheet.text((x, 10.5), f"VDD{side}")
        sheet.wire((x, 10.9), (x, 11.4))
        sheet.text((x, 6.2), f"EN{side},\nGND{side}")
        sheet.wire((x, 5.4), (x, 4.9))
    sheet.rail((9.3, 11.4), "3V3")
    sheet.ground((9.3, 4.9))
    sheet.rail((11.5, 11.4), "REGOUT", LOOP)
    _com(sheet, 11.5, 4.9)


def _com(sheet: Sheet, x: float, y: float) -> None:
    sheet.wire((x, y), (x + 0.22, y), (x, y - 0.28), (x - 0.22, y), (x, y), color=LOOP)
    sheet.text((x + 0.35, y - 0.12), "COM", "left", color=LOOP)


def _dac(sheet: Sheet) -> None:
    sheet.box((14, 4.4), (18.6, 10.9))
    sheet.text((15.6, 9.8), "AD5421", size=14)
    _bus(sheet, 12.6, 14, 9)
    _chip_pins(sheet, 14, 9, ("SYNC", "SCLK", "SDIN", "SDO"))
    sheet.text((15.2, 10.5), "REGOUT")
    sheet.wire((15.2, 10.9), (15.2, 11.2))
    sheet.rail((15.2, 11.2), "REGOUT", LOOP)

    sheet.text((11, 3.6), "AD5421 straps: 3.2 to 24 mA, low alarm, 3.3 V regulator", "left", size=14)
    for row, (net, strapped) in enumerate(_STRAPS):
        sheet.text((11, 2.9 - row * 0.52), net, "left", color=LOOP)
        sheet.text((14.2, 2.9 - row * 0.52), strapped, "left")


def _loop(sheet: Sheet) -> None:
    edge, divider, screws, outside = 18.6, 19.5, 22.4, 24.4
    plus, tap, com, minus = 10.4, 8.4, 6.4, 4.9
    for y, name in ((plus, "REGIN"), (tap, "VLOOP"), (com, "COM"), (minus, "LOOP−")):
        sheet.text((edge - 0.15, y), name, "right")
        sheet.wire((edge, y), (outside if y in (plus, minus) else divider, y))
    sheet.resistor((divider, plus), (divider, tap), "19 MΩ")
    sheet.resistor((divider, tap), (divider, com), "1 MΩ")
    sheet.joint((divider, plus), (divider, tap), (divider, com))
    sheet.wire((divider, com), (divider, com - 0.4))
    _com(sheet, divider, com - 0.4)

    for y, name in ((plus, "Loop +"), (minus, "Loop −")):
        sheet.terminal((screws, y))
        sheet.text((screws, y + 0.5), name)
    sheet.part(elements.SourceV(), (outside, 7.6), (outside, plus))
    sheet.text((outside + 0.7, 9), "24 V", "left")
    sheet.resistor((outside, 7.6), (outside, minus), "250 Ω\nload")

"""The analog circuits between the terminals and the converters."""

from schemdraw import elements

from drawings.sheet import NOTE, Sheet


def draw() -> str:
    sheet = Sheet(25.5, 17)
    _input(sheet)
    _shared(sheet)
    sheet.text((0.6, 0.6), "Every capacitor is 10 nF C0G. Ground is AVSS. All points named RET are joined.", "left")
    return sheet.svg()


def draw_single_input() -> str:
    sheet = Sheet(17, 16.6)
    pins, node, screws = 2.6, 7.4, 10
    for name, y in (("REFP0", 15.8), ("REFN0", 13.8)):
        sheet.text((pins - 0.2, y), name, "right")
        sheet.wire((pins, y), (node, y))
    sheet.text((5, 15.4), "the current leaves here", color=NOTE)
    sheet.resistor((node, 15.8), (node, 13.8), "4.02 kΩ reference")
    sheet.resistor((node, 13.8), (node, 11.4), "100 Ω")
    for number, (name, y) in enumerate((("AIN0", 11.4), ("AIN2", 9.2), ("AIN3", 7), ("AIN1", 4.8)), 1):
        _pin(sheet, pins, y, name, screws, filtered=True, ohms="470 Ω")
        sheet.terminal((screws, y))
        sheet.text((screws, y + 0.5), f"T{number}", size=14)
    sheet.joint((node, 13.8), (node, 11.4), (node, 4.8))
    sheet.resistor((node, 4.8), (node, 2.4), "402 Ω")
    sheet.ground((node, 2.4))

    sensor = 13
    sheet.resistor((sensor, 9.2), (sensor, 7), "sensor,\nhere 4-wire")
    sheet.wire((screws, 11.4), (sensor, 11.4), (sensor, 9.2), (screws, 9.2), color=NOTE)
    sheet.wire((screws, 4.8), (sensor, 4.8), (sensor, 7), (screws, 7), color=NOTE)
    sheet.joint((sensor, 9.2), (sensor, 7))
    sheet.text(
        (0.6, 0.8), "Every capacitor is 10 nF C0G. Ground is AVSS. The cold junction is the ADS1220's die.", "left"
    )
    return sheet.svg()


def _pin(sheet: Sheet, x: float, y: float, name: str, end: float, *, filtered: bool, ohms: str = "1 kΩ") -> None:
    """A converter pin and its series resistor. Only a pin that senses has a capacitor."""
    sheet.text((x - 0.2, y), name, "right")
    sheet.wire((x, y), (x + 1.4, y))
    sheet.resistor((x + 1.4, y), (x + 3.4, y), ohms)
    sheet.wire((x + 3.4, y), (end, y))
    if filtered:
        sheet.joint((x + 0.8, y))
        sheet.part(elements.Capacitor(), (x + 0.8, y), (x + 0.8, y - 1))
        sheet.ground((x + 0.8, y - 1))


def _input(sheet: Sheet) -> None:
    sheet.text((0.6, 16.3), "Each input (build two)", "left", size=14)
    sheet.text((0.6, 15.7), "Pins: input 1 / input 2", "left", color=NOTE)
    pins, node, screws = 4.0, 8.4, 10.6

    _pin(sheet, pins, 14.4, "AIN0 / AIN1", node, filtered=False)
    sheet.wire((node, 14.4), (node, 13))
    for number, y in ((1, 13), (2, 11), (3, 9), (4, 7)):
        _pin(sheet, pins, y, f"AIN{5 + number} / AIN{9 + number}", screws, filtered=True)
        sheet.terminal((screws, y))
        sheet.text((screws + 0.35, y), f"T{number}", "left", size=14)
    sheet.joint((node, 13), (node, 7))

    sheet.resistor((node, 7), (node, 5), "100 Ω")
    sheet.part(elements.Switch(), (node, 5), (node, 3), "CMOS switch,\nhigh closes it")
    sheet.wire((node, 3), (node, 2.4), (node + 1.2, 2.4))
    sheet.text((node + 1.35, 2.4), "RET", "left", size=14)

    sheet.text((pins - 0.2, 4), "AIN4 / AIN5", "right")
    sheet.text((pins - 0.2, 3.5), "(P3 / P4)", "right", color=NOTE)
    sheet.signal((pins, 4), (node - 0.4, 4))
    sheet.joint((pins + 0.8, 4))
    sheet.resistor((pins + 0.8, 4), (pins + 0.8, 2.2), "100 kΩ")
    sheet.ground((pins + 0.8, 2.2))


def _shared(sheet: Sheet) -> None:
    sheet.text((13.6, 16.3), "Shared by both inputs", "left", size=14)
    sheet.wire((12.7, 1.6), (12.7, 16.5), color="#cccccc")
    pins, node = 15.8, 20.4

    _pin(sheet, pins, 14.4, "AIN2", node, filtered=False)
    for name, y in (("AIN3", 13), ("AIN14", 11), ("REFIN1+", 9), ("REFIN1−", 7), ("AIN15", 5)):
        _pin(sheet, pins, y, name, node, filtered=True)
        sheet.joint((node, y))

    sheet.wire((node, 14.4), (node, 13))
    sheet.resistor((node, 13), (node, 11), "Pt1000,\ncold junction")
    sheet.wire((node, 11), (node, 9))
    sheet.joint((node, 10))
    sheet.wire((node, 10), (node + 1.2, 10))
    sheet.text((node + 1.35, 10), "RET", "left", size=14)
    sheet.resistor((node, 9), (node, 7), "4.700 kΩ reference,\nKelvin connected")
    sheet.wire((node, 7), (node, 5))
    sheet.resistor((node, 5), (node, 2.6), "560 Ω")
    sheet.ground((node, 2.6))

"""A 128 x 64 OLED module: an SSD1306 on I2C, with its charge pump as the only supply of the panel."""

from math import inf
from random import Random

from headtx_tools.bench.chips.violations import Referee
from headtx_tools.bench.interfaces import Picture

ADDRESS = 0x3C
MOST_HZ = 400_000
WIDTH, HEIGHT, _PAGES = 128, 64, 8

_ONE_BYTE, _DATA = 0x80, 0x40  # of a control byte
_HORIZONTAL, _VERTICAL, _PAGE = range(3)
_LIGHTS_AFTER_SECONDS = 0.1

# The commands that take arguments: what each may be.
_ANY, _COLUMN, _ROW = range(256), range(WIDTH), range(HEIGHT)
_ARGUMENTS: dict[int, tuple[range | tuple[int, ...], ...]] = {
    0x20: (range(3),),  # addressing mode
    0x21: (_COLUMN, _COLUMN),
    0x22: (_ANY, _ANY),  # pages; the upper bits are ignored
    0x23: (_ANY,),  # fade
    **dict.fromkeys((0x26, 0x27), (_ANY,) * 6),  # scrolling
    **dict.fromkeys((0x29, 0x2A), (_ANY,) * 5),
    0x81: (_ANY,),  # contrast
    0x8D: ((0x10, 0x14),),  # charge pump
    0xA3: (_ANY, _ANY),  # scrolling area
    0xA8: (range(15, HEIGHT),),  # rows in use, less one
    0xAD: ((0x00, 0x10, 0x20, 0x30),),  # current reference
    0xD3: (_ROW,),  # offset
    0xD5: (_ANY,),  # clock
    0xD6: (range(2),),  # zoom
    0xD9: (tuple(periods for periods in _ANY if periods >> 4 and periods & 15),),  # precharge
    0xDA: ((0x02, 0x12, 0x22, 0x32),),  # row pins
    0xDB: (range(0, 0x80, 0x10),),  # deselect level
}
_WITHOUT_EFFECT = (0x2E, 0xE3)  # stop scrolling; no operation


class Ssd1306:
    """The chip from one power-on to the next. `expected` is False if the firmware could not know of this one."""

    def __init__(self, random: Random, referee: Referee, *, expected: bool) -> None:
        self._report = referee.report
        self._mode_known = expected
        self._ram = bytearray(random.randbytes(_PAGES * WIDTH))  # by page, then as the columns lie on the panel
        self._control: int | None = None
        self._command: list[int] = []  # outlasts a transfer
        self._mode = _PAGE
        self._columns, self._pages = (0, WIDTH - 1), (0, _PAGES - 1)
        self._column = self._page = self._page_mode_column = 0
        self._rows, self._offset, self._start_line, self._row_pins = HEIGHT, 0, 0, 0x12
        self._remapped = self._scan_reversed = self._inverse = self._all_on = self._pump = False
        self._lit_from = inf

    def start(self) -> None:
        self._control = None

    def write(self, t: float, data: bytes) -> None:
        for byte in data:
            if self._control is None:
                if byte & ~(_ONE_BYTE | _DATA):
                    self._report(t, f"{byte:#04x} is not a control byte")
                self._control = byte
                continue
            if self._control & _DATA:
                self._store(t, byte)
            else:
                self._decode(t, byte)
            if self._control & _ONE_BYTE:
                self._control = None

    def picture(self, t: float) -> Picture:
        """With the pins at the top, where remapped columns and a reversed scan show the RAM upright."""
        picture = [[False] * WIDTH for _ in range(HEIGHT)]
        if t < self._lit_from or not self._pump:
            return picture
        for common in range(HEIGHT):
            row = ((self._rows - 1 - common if self._scan_reversed else common) + self._offset) % HEIGHT
            if row < self._rows:
                page, bit = divmod((row + self._start_line) % HEIGHT, 8)
                picture[self._panel_row(common)] = [
                    self._all_on or bool(byte >> bit & 1) != self._inverse
                    for byte in self._ram[page * WIDTH : (page + 1) * WIDTH]
                ]
        return picture

    def _panel_row(self, common: int) -> int:
        """The panel's rows go to the chip's two sides by turns."""
        pin = common // 2 + common % 2 * 32 if self._row_pins & 0x10 else common
        side, place = divmod(pin ^ (self._row_pins & 0x20), 32)
        return HEIGHT - 1 - (2 * place + side)

    def _store(self, t: float, byte: int) -> None:
        if self._command:
            self._report(t, f"data came before the last argument of command {self._command[0]:#04x}")
        # The remap acts on what is written, not on what is already there.
        self._ram[self._page * WIDTH + (self._column if self._remapped else WIDTH - 1 - self._column)] = byte
        if self._mode == _PAGE:
            self._column = self._page_mode_column if self._column == WIDTH - 1 else self._column + 1
        elif self._mode == _HORIZONTAL:
            if self._next_column():
                self._next_page()
        elif self._next_page():
            self._next_column()

    def _next_column(self) -> bool:
        wraps = self._column == self._columns[1]
        self._column = self._columns[0] if wraps else (self._column + 1) % WIDTH
        return wraps

    def _next_page(self) -> bool:
        wraps = self._page == self._pages[1]
        self._page = self._pages[0] if wraps else (self._page + 1) % _PAGES
        return wraps

    def _decode(self, t: float, byte: int) -> None:
        self._command.append(byte)
        command, *arguments = self._command
        allowed = _ARGUMENTS.get(command, ())
        if len(arguments) < len(allowed):
            return
        self._command = []
        if any(argument not in values for argument, values in zip(arguments, allowed, strict=True)):
            self._report(t, f"command {command:#04x} does not take {bytes(arguments).hex(' ')}")
        elif arguments:
            self._configure(t, command, *arguments)
        elif command < 0x18 or 0xB0 <= command < 0xB8:
            self._point(t, command)
        else:
            self._switch(t, command)

    def _configure(self, t: float, command: int, first: int, *rest: int) -> None:
        if command in (0x21, 0x22) and self._mode == _PAGE:
            if self._mode_known:
                self._report(t, f"command {command:#04x} is not for page addressing mode")
        elif command == 0x20:
            self._mode, self._mode_known = first, True
        elif command == 0x21:
            self._columns, self._column = (first, rest[0]), first
        elif command == 0x22:
            self._pages, self._page = (first % _PAGES, rest[0] % _PAGES), first % _PAGES
        elif command == 0x8D:
            self._pump = first == 0x14
        elif command == 0xA8:
            self._rows = first + 1
        elif command == 0xD3:
            self._offset = first
        elif command == 0xDA:
            self._row_pins = first
        elif (command == 0x23 and first & 0x20) or (command == 0xD6 and first):
            self._report(t, "fading and zoom are not modelled")

    def _point(self, t: float, command: int) -> None:
        if self._mode != _PAGE:
            self._report(t, "a start column or page was set outside page addressing mode")
        elif command >= 0xB0:
            self._page = command % _PAGES
        else:
            old = self._page_mode_column
            self._column = self._page_mode_column = (
                old & 0x70 | command if command < 0x10 else old & 15 | command % 8 << 4
            )

    def _switch(self, t: float, command: int) -> None:
        if 0x40 <= command < 0x80:
            self._start_line = command % HEIGHT
        elif command in (0xA0, 0xA1):
            self._remapped = command == 0xA1
        elif command in (0xA4, 0xA5):
            self._all_on = command == 0xA5
        elif command in (0xA6, 0xA7):
            self._inverse = command == 0xA7
        elif command in (0xC0, 0xC8):
            self._scan_reversed = command == 0xC8
        elif command == 0xAE:
            self._lit_from = inf
        elif command == 0xAF:
            if not self._pump and self._mode_known:
                self._report(t, "the display was switched on without the charge pump, and stays dark")
            self._lit_from = min(self._lit_from, t + _LIGHTS_AFTER_SECONDS)
        elif command == 0x2F:
            self._report(t, "scrolling is not modelled")
        elif command not in _WITHOUT_EFFECT:
            self._report(t, f"{command:#04x} is not a command")

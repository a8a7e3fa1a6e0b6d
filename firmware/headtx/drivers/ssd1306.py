"""Solomon Systech SSD1306, on a 128 by 64 OLED module with I²C. Every method raises OSError if it does not answer."""

from time import sleep_us

from machine import I2C, Pin
from micropython import const

_ADDRESS = const(0x3C)
# A transfer takes 1.5 ms at most, but an ESP32 counts its timeout in ticks of 10 ms, and the first may be all but over.
_TIMEOUT_US = const(20_000)

_SET_UP = (
    b"\x00"  # commands follow
    b"\x20\x01"  # data runs down a column first
    b"\xa8\x3f\xd3\x00\x40\xda\x12"  # 64 rows, from the first, wired alternately
    b"\xa1\xc8"  # the modules' way up
    b"\xd5\x80\xd9\xf1\xdb\x30\x81\x7f"  # clock, pre-charge, deselect level and half contrast
    b"\x2e\xa4\xa6"  # the memory as it is: not scrolled, not all lit, not inverted
    b"\x8d\x14"  # the charge pump
)


class SSD1306:
    def __init__(self, sda: int, scl: int) -> None:
        self._gpios = sda, scl
        self._open()

    def switch_off(self) -> None:
        # Three times, since a command that was cut short may take two as its arguments.
        self._send(b"\x00\xae\xae\xae")

    def set_up(self) -> None:
        """It leaves the picture as it is."""
        self._send(_SET_UP)

    def switch_on(self) -> None:
        self._send(b"\x00\xaf")

    def draw(self, x: int, page: int, pages: int, columns: bytes) -> None:
        """A page is eight rows, and a byte of each column. At most 54 bytes."""
        self._send(bytes((0, 0x21, x, x + len(columns) // pages - 1, 0x22, page, page + pages - 1)))
        self._send(b"\x40" + columns)

    def _open(self) -> None:
        sda, scl = self._gpios
        self._sda, self._scl = Pin(sda, Pin.IN, Pin.PULL_UP), Pin(scl, Pin.IN, Pin.PULL_UP)
        # On an RP2040 the pins decide the bus, and on an ESP32 either will do.
        self._i2c: I2C = I2C(  # type: ignore[call-overload]  # the stubs lack `timeout`
            sda >> 1 & 1, sda=self._sda, scl=self._scl, freq=400_000, timeout=_TIMEOUT_US
        )

    def _send(self, data: bytes) -> None:
        # An ESP32 may wait far beyond its timeout for a bus that is held low, so it is not asked to.
        if not (self._sda() and self._scl()):
            # If the CPU was reset during an acknowledgement, one more clock ends it.
            Pin(self._gpios[1], Pin.OUT, value=0)
            sleep_us(5)
            self._open()
            raise OSError("the bus is held low")
        if self._i2c.writeto(_ADDRESS, data) != len(data):
            raise OSError("not acknowledged")

"""The `machine` module."""

from . import buses
from .module import Module, as_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx_tools.bench.runtimes.mcu import Mcu
    from headtx_tools.bench.runtimes.mcu.pins import Pins
    from headtx_tools.bench.runtimes.mcu.system import System

_NO_LEVEL = object()
_EP2_IN_BUFFER_CONTROL, _AVAILABLE = 0x50100000 + 0x90, 1 << 10  # RP2040 data sheet, 4.1.2.7


def _pin_classes(pins: "Pins", platform: str) -> "tuple[type, type]":
    write, read, transfer = pins.write, pins.read, pins.transfer

    class Pin:
        IN, OUT, PULL_UP, PULL_DOWN = (0, 1, 1, 2) if platform == "rp2" else (1, 3, 2, 1)

        def __init__(
            self, gpio: int, mode: "int | None" = None, pull: "int | None" = None, *, value: object = None
        ) -> None:
            pins.check(gpio)
            self._gpio = gpio
            if (mode, pull, value) != (None, None, None):
                self.init(mode, pull, value=value)

        def init(self, mode: "int | None" = None, pull: "int | None" = None, *, value: object = None) -> None:
            if mode not in (None, self.IN, self.OUT):
                raise ValueError("invalid pin mode")
            output = None if mode is None else mode == self.OUT
            pins.configure(self._gpio, output, pull == self.PULL_UP, None if value is None else bool(value))

        def value(self, level: object = _NO_LEVEL) -> "int | None":
            if level is _NO_LEVEL:
                return read(self._gpio)
            write(self._gpio, bool(level))
            return None

        __call__ = value

    class SPI:
        def __init__(
            self,
            block: int,
            baudrate: "int | None" = None,
            *,
            polarity: int = 0,
            phase: int = 0,
            sck: "Pin | int | None" = None,
            mosi: "Pin | int | None" = None,
            miso: "Pin | int | None" = None,
        ) -> None:
            pins.open_spi(block, baudrate, 2 * polarity + phase, buses.gpios(sck, mosi, miso))
            self._block = block

        def write(self, data: bytes) -> None:
            transfer(self._block, as_bytes(data))

        def write_readinto(self, data: bytes, reply: bytearray) -> None:
            if len(data) != len(reply):
                raise ValueError("buffers must be the same length")
            reply[:] = transfer(self._block, bytes(data))

    return Pin, SPI


def _watchdog_class(system: "System") -> type:
    class WDT:
        def __init__(self, id: int = 0, timeout: int = 5000) -> None:
            if id != 0:
                raise ValueError(f"WDT({id}) doesn't exist")
            system.start_watchdog(timeout)

        def feed(self) -> None:
            system.feed_watchdog()

    return WDT


class _Words:
    def __init__(self, mcu: "Mcu") -> None:
        self._system = mcu.system
        self._console = mcu.console

    def __getitem__(self, address: int) -> int:
        if address == _EP2_IN_BUFFER_CONTROL:
            return _AVAILABLE if self._console.unfetched() else 0
        return self._system.read_word(address)

    def __setitem__(self, address: int, word: int) -> None:
        self._system.write_word(address, word)


class _Rtc:
    def __init__(self, system: "System") -> None:
        self._system = system

    def memory(self, data: "bytes | None" = None) -> "bytes | None":
        if data is None:
            return self._system.read_rtc_memory()
        self._system.write_rtc_memory(as_bytes(data))
        return None


def build(mcu: "Mcu", platform: str) -> Module:
    system = mcu.system
    pin, spi = _pin_classes(mcu.pins, platform)
    own: dict[str, object]
    if platform == "rp2":
        own = {"mem32": _Words(mcu)}
    else:
        own = {
            "RTC": lambda: _Rtc(system),
            "HARD_RESET": 2,
            "DEEPSLEEP_RESET": 4,
            "SOFT_RESET": 5,
        }
    return Module(
        "machine",
        Pin=pin,
        SPI=spi,
        UART=buses.uart_class(mcu.uarts),
        I2C=buses.i2c_class(mcu.i2cs),
        unique_id=system.unique_id,
        WDT=_watchdog_class(system),
        reset=system.reset,
        reset_cause=system.reset_cause,
        PWRON_RESET=1,
        WDT_RESET=3,
        **own,
    )

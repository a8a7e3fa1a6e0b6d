"""`machine.UART` and `machine.I2C`."""

from .module import as_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx_tools.bench.runtimes.mcu.i2c import I2cs
    from headtx_tools.bench.runtimes.mcu.uart import Uarts


def gpios(*pins: "Any") -> "list[int | None]":
    """Each is a `Pin`, a number or None."""
    return [getattr(pin, "_gpio", pin) for pin in pins]


def uart_class(uarts: "Uarts") -> type:
    waiting = uarts.any

    class UART:
        def __init__(
            self,
            block: int,
            baudrate: int = 115200,
            bits: int = 8,
            parity: "int | None" = None,
            stop: int = 1,
            *,
            tx: object = None,
            rx: object = None,
            txbuf: int = 256,
            rxbuf: int = 256,
            timeout: int = 0,
            timeout_char: int = 0,
        ) -> None:
            uarts.open(block, baudrate, [bits, parity, stop], gpios(tx, rx), [txbuf, rxbuf, timeout, timeout_char])
            self._block = block

        def any(self) -> int:
            return waiting(self._block)

        def read(self, count: int = -1) -> "bytes | None":
            data = uarts.read(self._block, count)
            return data if data or not count else None

        def readinto(self, buffer: bytearray, count: int = -1) -> "int | None":
            data = self.read(count if 0 <= count < len(buffer) else len(buffer))
            if data is None:
                return None
            buffer[: len(data)] = data
            return len(data)

        def write(self, data: bytes, count: int = -1) -> "int | None":
            data = as_bytes(data) if count < 0 else as_bytes(data)[:count]
            written = uarts.write(self._block, data)
            return written if written or not data else None

        def txdone(self) -> bool:
            return uarts.txdone(self._block)

        def flush(self) -> None:
            uarts.flush(self._block)

    return UART


def i2c_class(i2cs: "I2cs") -> type:
    class I2C:
        def __init__(
            self, block: int = 0, *, scl: object = None, sda: object = None, freq: int = 400_000, timeout: int = 50_000
        ) -> None:
            i2cs.open(block, freq, timeout, gpios(scl, sda))
            self._block = block

        def writeto(self, address: int, data: bytes, stop: bool = True) -> int:
            return i2cs.write(self._block, address, as_bytes(data))

        def writevto(self, address: int, pieces: "list[bytes]", stop: bool = True) -> int:
            return i2cs.write(self._block, address, b"".join([as_bytes(piece) for piece in pieces]))

        def scan(self) -> "list[int]":
            return [address for address in range(0x08, 0x78) if self._answers(address)]

        def _answers(self, address: int) -> bool:
            try:
                self.writeto(address, b"")
            except OSError:
                return False
            return True

    return I2C

"""The bytes between a master and the loop."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

import serial

from headtx_tools.text import printable
from headtx_tools.transport.link import PortError
from headtx_tools.transport.serial_link import PORT_ERRORS, open_port

BAUD = 1200
CHARACTER_SECONDS = 11 / BAUD
_LISTEN_SECONDS = 0.01
_WRITE_SECONDS = 10.0
_CARRIER_TAIL_SECONDS = 0.003
_IF_MISSING = "plug the modem in, and list the ports with `python -m serial.tools.list_ports`"


class Modem(Protocol):
    """It owns the clock too, so that a master can run in virtual time."""

    name: str
    simulated: bool  # so its loop may run slower than the clock

    def send(self, data: bytes) -> None:
        """May return before the last byte is on the wire."""

    def listen(self) -> bytes:
        """What has arrived. If nothing has, wait for about a character's time."""

    def monotonic(self) -> float: ...

    def close(self) -> None: ...


class SerialModem:
    """A USB or RS-232 modem, or a served bench's pseudo-terminal."""

    def __init__(self, port: str) -> None:
        self.name = printable(port)
        self._serial = open_port(port, BAUD, _LISTEN_SECONDS, _WRITE_SECONDS, rts=False, if_missing=_IF_MISSING)
        try:
            with self._connected():
                self.simulated = not self._has_rts()
                self._use_parity()
        except BaseException:
            self.close()
            raise

    def send(self, data: bytes) -> None:
        with self._connected():
            if self.simulated:
                self._serial.write(data)
                return
            self._serial.rts = True
            try:
                self._serial.write(data)
                # A USB adapter reports its buffer empty while bytes are still leaving it, so the clock must agree.
                sent = time.monotonic() + len(data) * CHARACTER_SECONDS + _CARRIER_TAIL_SECONDS
                self._serial.flush()
                time.sleep(max(0.0, sent - time.monotonic()))
            finally:
                self._serial.rts = False

    def listen(self) -> bytes:
        with self._connected():
            return self._serial.read(self._serial.in_waiting or 1)

    def monotonic(self) -> float:
        return time.monotonic()

    def close(self) -> None:
        self._serial.close()

    def _has_rts(self) -> bool:
        try:
            self._serial.rts = False
        except PORT_ERRORS:
            return False
        return True

    def _use_parity(self) -> None:
        try:
            self._serial.parity = serial.PARITY_ODD
        except PORT_ERRORS:
            if not self.simulated:
                raise PortError(f"{self.name} cannot do odd parity, which HART needs; use another adapter") from None
        # pyserial sends the parity bit but does not check it, and the check byte alone misses two errors in one column.
        with suppress(ImportError, *PORT_ERRORS):
            import termios

            input_flags, *others = termios.tcgetattr(self._serial.fileno())
            flags = input_flags | termios.INPCK | termios.IGNPAR
            termios.tcsetattr(self._serial.fileno(), termios.TCSANOW, [flags, *others])

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except PORT_ERRORS:
            raise PortError(
                f"the modem on {self.name} went away or takes no data; check its cable, "
                "and that no other program is using the port"
            ) from None

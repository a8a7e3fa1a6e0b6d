"""One transmitter on one serial port."""

import errno
import re
import secrets
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Self

import serial

from headtx.console.words import quote
from headtx_tools.client import wire
from headtx_tools.client.display import printable
from headtx_tools.client.wire import Reply
from headtx_tools.errors import UserError

try:
    from termios import error as _TermiosError  # pyserial lets it through when a port vanishes
except ImportError:
    _TermiosError = OSError  # type: ignore[assignment, misc]

BAUD = 115_200
TIMEOUT = 4.0  # seconds; enough for a board that restarts as its port opens
_RESEND = 1.0
_NAME = re.compile(r"[A-Za-z0-9_.-]+")


class PortError(UserError):
    """The transmitter cannot be reached."""


class Refused(UserError):
    """The transmitter answered with an error."""

    def __init__(self, reply: Reply) -> None:
        super().__init__(printable(str(reply.get("error", "the transmitter refused, and gave no reason"))))
        self.reply = reply


class Transmitter:
    """Each method returns the console's reply, or raises `Refused` or `PortError`. Not for several threads at once.

    with Transmitter("/dev/ttyACM0") as transmitter:
        transmitter.set({"sensor1.type": "K", "output.upper": "800"})
        print(transmitter.read()["pv"])
    """

    def __init__(self, port: str, timeout: float = TIMEOUT) -> None:
        self.port = port
        self._timeout = timeout
        self._received = bytearray()
        self._in_step = False
        self._serial = _open(port, timeout)
        try:
            self.info = self.ask("info")
            if self.info.get("product") != "headtx":
                raise self._stranger()
        except BaseException:
            self.close()
            raise

    def read(self) -> Reply:
        return self.ask("read")

    def get(self, name: str | None = None) -> Reply:
        return self.ask("get" if name is None else f"get {_checked(name)}")

    def set(self, texts: Mapping[str, str]) -> Reply:
        """Change settings, all or none."""
        return self.ask(" ".join(["set", *(f"{_checked(name)}={quote(text)}" for name, text in texts.items())]))

    def ask(self, line: str) -> Reply:
        """Run one console command."""
        data = _encoded(line)
        with self._connected():
            if not self._in_step:
                self._synchronize()
            self._in_step = False  # stays so if this reply is late, lest it pass for the next one
            self._serial.write(wire.CANCEL + data + b"\n")
            reply = next(filter(None, map(wire.parse_reply, self._lines(self._timeout))), None)
        if reply is None:
            raise PortError(
                f"{self.port} did not answer within {self._timeout:g} s; the command may or may not have taken effect. "
                "Check the cable and the power, and try again"
            )
        self._in_step = True
        if not reply["ok"]:
            raise Refused(reply)
        return reply

    def close(self) -> None:
        self._serial.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _synchronize(self) -> None:
        """Skip the replies that earlier commands, ours or another program's, have left on their way."""
        deadline = time.monotonic() + self._timeout
        heard = bytearray()
        markers: list[bytes] = []
        alive = False
        while (left := deadline - time.monotonic()) > 0:
            # A board that is restarting loses what it is sent; one that answers is only slow.
            if not alive:
                markers.append(wire.marker(secrets.randbelow(10**8)))
                self._serial.write(wire.CANCEL + markers[-1] + b"\n")
            for line in self._lines(min(left, _RESEND)):
                if b'"ok"' in line and any(marker in line for marker in markers):
                    alive = True
                    if markers[-1] in line:
                        return
                heard = (heard + line)[-1000:]
        heard += self._received
        if b">>>" in heard:
            raise PortError(
                f"{self.port} is at the MicroPython prompt, and the firmware is not running; "
                "reset the board, or install the firmware"
            )
        if heard and not alive:
            raise self._stranger()
        raise self._silent()

    def _lines(self, seconds: float) -> Iterator[bytes]:
        deadline = time.monotonic() + seconds
        while True:
            while b"\n" in self._received:
                line, _, self._received = self._received.partition(b"\n")
                yield bytes(line)
            if time.monotonic() >= deadline:
                return
            if len(self._received) > wire.MAX_REPLY_BYTES:
                raise self._stranger()
            self._received += self._serial.read(self._serial.in_waiting or 1)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except serial.SerialTimeoutException:
            raise self._silent() from None
        except (OSError, _TermiosError):
            raise PortError(
                f"{self.port} went away in the middle of a command; check the cable, "
                "and that no other program is using the port"
            ) from None

    def _silent(self) -> PortError:
        return PortError(
            f"{self.port} is silent: no answer within {self._timeout:g} s. "
            "Check that this is the transmitter's port, and that the board has power and firmware"
        )

    def _stranger(self) -> PortError:
        return PortError(f"{self.port} answers, but not as a headtx transmitter; choose another port with --port")


def _open(port: str, timeout: float) -> serial.Serial:
    try:
        return serial.serial_for_url(port, BAUD, timeout=0.05, write_timeout=timeout, exclusive=True)
    except (OSError, ValueError, _TermiosError) as error:
        raise PortError(f"cannot open {printable(port)}: {_remedy(error)}") from None


def _remedy(error: Exception) -> str:
    code, text = getattr(error, "errno", None), str(error)
    # On Windows pyserial gives no errno, only the name of the exception; a busy port is "permission denied" there.
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return "there is no such port; plug the board in, and list the ports with `python -m serial.tools.list_ports`"
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return "it is busy; close the terminal or program that is using it"
    if code in (errno.EACCES, errno.EPERM):
        return "permission denied; on Linux, add yourself to the port's group (dialout or uucp) and log in again"
    if code == errno.EISDIR or "Could not configure port" in text:
        return "it is not a serial port; name one such as /dev/ttyACM0 or COM3"
    return f"{printable(text)}; check the name given to --port"


def _checked(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise UserError(f"{name!r} is not the name of a setting; `headtx get` lists them")
    return name


def _encoded(line: str) -> bytes:
    if control := re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", line):
        raise UserError(f"a command cannot hold the character {control[0]!a}; remove it")
    if not line.strip():
        raise UserError("the command is empty")
    data = line.encode()
    if len(data) > wire.MAX_COMMAND_BYTES:
        raise UserError(f"the command is {len(data)} bytes long; the transmitter takes {wire.MAX_COMMAND_BYTES}")
    return data

"""A board's system and files, through mpremote and MicroPython's raw REPL."""

import base64
import contextlib
import io
import json
import struct
from collections.abc import Iterator
from dataclasses import dataclass

import serial
from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from headtx_tools.client import Transmitter
from headtx_tools.errors import UserError
from headtx_tools.text import printable

try:
    from termios import error as _TermiosError  # pyserial lets it through when a port vanishes
except ImportError:
    _TermiosError = OSError  # type: ignore[assignment, misc]

_LINE_ERRORS = (TransportError, OSError, _TermiosError, struct.error, ValueError)
_CHUNK_BYTES = 3072

_HELPERS = """
import binascii, hashlib, json, os, sys
def survey(path):
    try:
        mode = os.stat(path)[0]
    except OSError:
        return
    if mode & 0x4000:
        print(json.dumps([path, None]))
        for name in os.listdir(path):
            survey(path + "/" + name)
        return
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while part := file.read(1024):
            digest.update(part)
    print(json.dumps([path, binascii.hexlify(digest.digest()).decode()]))
"""
_IDENTIFY = """
import gc, machine
usual, sys.path[:] = sys.path[:], [".frozen"]
try:
    import headtx
except ImportError:
    headtx = None
sys.path[:] = usual
gc.collect()
i, files = sys.implementation, os.statvfs("/")
print(json.dumps([i.version[:3], getattr(i, "_mpy", 0) & 0xFF, os.uname().machine,
    binascii.hexlify(machine.unique_id()).decode(), gc.mem_free(), files[1] * files[2], headtx is not None]))
"""
_SIZES = "print(json.dumps({e[0]: os.stat(e[0])[6] for e in os.ilistdir() if not e[1] & 0x4000}))"
_READ = """
with open(%r, "rb") as file:
    while part := file.read(768):
        sys.stdout.write(binascii.b2a_base64(part))
"""


@dataclass(frozen=True)
class System:
    version: tuple[int, ...]
    mpy_format: int
    machine: str
    id: str  # as in the firmware's `info`
    free_heap_bytes: int
    files_bytes: int  # the size of its file system
    has_frozen_firmware: bool


class Remote:
    """Until `enter` it is only an open serial port."""

    def __init__(self, port: str, patience_s: float) -> None:
        self._patience_s = patience_s
        try:
            self._transport = SerialTransport(port)
        except (TransportError, ValueError, _TermiosError):
            # mpremote keeps the reason to itself. The client names it, with its remedy.
            Transmitter(port).close()
            raise UserError(f"cannot open {printable(port)}; try again") from None
        self.serial: serial.Serial = self._transport.serial
        self.serial.timeout = self.serial.write_timeout = patience_s

    def enter(self) -> None:
        # On failure mpremote prints what it heard.
        with contextlib.redirect_stdout(io.StringIO()):
            self._transport.enter_raw_repl(timeout_overall=self._patience_s)
        self._run(_HELPERS)

    def system(self) -> System:
        version, mpy_format, machine, board_id, *rest = json.loads(self._run(_IDENTIFY))
        return System(tuple(version), mpy_format, printable(machine), bytes.fromhex(board_id).hex(), *rest)

    def crc32(self, address: int, length: int) -> int:
        """Of the board's memory."""
        return int(self._run(f"import uctypes; print(binascii.crc32(uctypes.bytearray_at({address}, {length})))"))

    def enter_boot_loader(self) -> None:
        """The port goes away, perhaps before the board has acknowledged."""
        with contextlib.suppress(*_LINE_ERRORS):
            self._transport.exec_raw_no_follow("import machine; machine.bootloader()")

    def sizes(self) -> dict[str, int]:
        """Of the files in the top folder."""
        return dict(json.loads(self._run(_SIZES)))

    def read(self, path: str) -> bytes:
        return base64.b64decode(self._run(_READ % path))

    def survey(self, *paths: str) -> dict[str, str | None]:
        """The SHA-256 of each file at or under these paths, and None for each folder."""
        return dict(map(json.loads, self._run(f"for path in {paths!r}: survey(path)").splitlines()))

    def write(self, path: str, data: bytes) -> None:
        # mpremote's own copy spells each byte out, and takes several times as long.
        code = f"file = open({path!r}, 'wb')\n"
        for start in range(0, len(data), _CHUNK_BYTES):
            if start:
                self._run(code)
                code = ""
            code += f"file.write(binascii.a2b_base64({base64.b64encode(data[start : start + _CHUNK_BYTES])!r}))\n"
        self._run(code + "file.close()")

    def rename(self, old: str, new: str) -> None:
        self._run(f"os.rename({old!r}, {new!r})")

    def remove(self, path: str, *, folder: bool = False) -> None:
        self._run(f"os.{'rmdir' if folder else 'remove'}({path!r})")

    def make_folder(self, path: str) -> None:
        self._run(f"os.mkdir({path!r})")

    def close(self) -> None:
        with contextlib.suppress(OSError, _TermiosError):
            self._transport.close()
        self.serial.close()

    def _run(self, code: str) -> bytes:
        printed, error = self._transport.exec_raw(code, timeout=self._patience_s)
        if error:
            raise TransportExecError(printed, error.decode(errors="replace"))
        return bytes(printed)


@contextlib.contextmanager
def connect(port: str, patience_s: float) -> Iterator[Remote]:
    """Whatever goes wrong on the line becomes a `UserError`."""
    with contextlib.closing(Remote(port, patience_s)) as remote:
        try:
            yield remote
        except TransportExecError as error:
            cause = printable(error.error_output.strip().rpartition("\n")[2])
            if cause in ("OSError: 28", "OSError: [Errno 28] ENOSPC"):
                raise UserError("the board's flash is full; remove files that are not headtx's with mpremote") from None
            raise UserError(f"the board reports {cause}; reset it and try again") from None
        except _LINE_ERRORS:
            raise UserError(f"lost contact with {printable(port)}; check the cable and the power") from None

"""A request in, a reply out: addressing, the choice of handler, refusals, and what is kept for each master."""

from binascii import crc32

from headtx.hart import codes, reads, status
from headtx.hart.frames import LONG
from headtx.hart.variables import Variables
from headtx.lazy import load
from headtx.settings.protection import Protected
from headtx.storage import envelope

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from headtx.clock import Clock
    from headtx.device import Device
    from headtx.hart.frames import Receiver
    from headtx.hart.tunnel import Tunnel
    from headtx.settings.values import Settings

    # The least request bytes, whether write protection forbids it, and the handler. None from a handler is silence.
    Command = tuple[int, bool, Callable[["Slave", bytes], bytes | None]]

FILE = "hart.dat"
_KIND = "hart"
_VERSION = 1
_BAD_CHECK_BYTE = 0x88
_BY_TAG = (11, 21)
_DAY_MS = 86_400_000

# Modules that are loaded when one of their commands comes.
_RARE = (
    ("headtx.hart.labels", (11, 12, 13, 16, 17, 18, 19, 20, 21, 22)),
    ("headtx.hart.setup", (6, 7, 8, 44, 50, 51, 59)),
    ("headtx.hart.ranging", (14, 15, 34, 35, 36, 37, 54)),
    ("headtx.hart.actions", (38, 40, 41, 42, 45, 46)),
    ("headtx.hart.specific", (128, 129, 130, 131, 132)),
    ("headtx.hart.tunnel", (133, 134)),
)


class Master:
    def __init__(self, changes: int) -> None:
        self.cold_start = True
        self.changes = changes  # the change counter as it last acknowledged it
        self.status = status.ALL_WELL  # command 48, likewise
        self.refusal = ""


class Slave:
    def __init__(self, device: "Device", clock: "Clock") -> None:
        self.device = device
        self.clock = clock
        self.variables = Variables(device.transmitter)
        self.device_id = (crc32(device.identity.serial.encode()) & 0xFFFFFF).to_bytes(3, "big")
        self.masters = [Master(changes) for changes in self._load()]  # secondary, primary
        self.tunnels: dict[Master, Tunnel] = {}
        self.day_ms = 0
        # These are about the request in hand.
        self.master = self.masters[0]
        self.warning = 0
        self._last = clock.now
        self._address = bytes((reads.DEVICE_TYPE >> 8 & 0x3F, reads.DEVICE_TYPE & 0xFF)) + self.device_id

    @property
    def settings(self) -> "Settings":
        """The newest; or the defaults if they were lost, so that the device can still be found."""
        try:
            return self.device.settings
        except ValueError:
            return self.device.transmitter.settings

    def answer(self, request: "Receiver") -> bytes | None:
        if not self._is_addressed(request):
            return None
        if not request.sound:
            return request.reply(self.settings["hart.preambles"], _BAD_CHECK_BYTE, 0, b"")
        self.day_ms, self._last = (self.day_ms + self.clock.since(self._last)) % _DAY_MS, self.clock.now
        master = self.master = self.masters[request.frame[1] >> 7]
        self.variables.follow(self.settings)
        code, data = self._run(request.command, request.data)
        if data is None:
            return None
        settings = self.settings
        bits = status.device_status(self.device, settings, master)
        master.cold_start = False
        return request.reply(settings["hart.preambles"], code, bits, data)

    def change(self, changes: dict[str, str]) -> None:
        self.device.adopt(self.device.propose(changes), always=True)

    def acknowledge_changes(self) -> None:
        changes = self.device.changes
        if self.master.changes != changes:
            fields = {"changes": [changes if master is self.master else master.changes for master in self.masters]}
            self.device.flash.replace(FILE, envelope.seal_json(_KIND, _VERSION, fields))
            self.master.changes = changes

    def work(self, quiet: bool) -> int:
        """While there are tunnels, and the line is free. Returns the milliseconds for which they can wait."""
        wait_ms: int = load("headtx.hart.tunnel").work(self, quiet)
        return wait_ms

    def _is_addressed(self, request: "Receiver") -> bool:
        frame = request.frame
        if not frame[0] & LONG:
            return request.command == 0 and frame[1] & 0x3F == self.settings["hart.address"]
        address = bytes((frame[1] & 0x3F,)) + frame[2:6]
        return address == self._address or (request.sound and request.command in _BY_TAG and not any(address))

    def _run(self, number: int, data: bytes) -> tuple[int, bytes | None]:
        self.warning = 0
        try:
            least, changing, handler = _find(number)
            if len(data) < least:
                return codes.TOO_FEW_BYTES, b""
            if changing:
                self.device.protection.require_off()
            reply = handler(self, data)
            return self.warning, reply
        except codes.Refused as error:
            code, why = error.args[0], error.args[1] if len(error.args) > 1 else self.master.refusal
        except ValueError as error:
            code, why = codes.WRITE_PROTECTED if isinstance(error, Protected) else codes.DEVICE_ERROR, str(error)
        except envelope.StoreError as error:
            code, why = codes.DEVICE_ERROR, f"flash failed, and nothing was changed: {error}"
        self.master.refusal = why
        return code, b""

    def _load(self) -> list[int]:
        try:
            data = self.device.flash.read(FILE)
            if data is None:
                return [0, 0]
            secondary, primary = envelope.unseal_json(_KIND, _VERSION, data)["changes"]
            return [int(secondary), int(primary)]
        except (envelope.StoreError, KeyError, TypeError, ValueError):
            return [-1, -1]  # both masters are told of a change, and read the settings again


def _find(number: int) -> "Command":
    if number in reads.COMMANDS:
        return reads.COMMANDS[number]
    for module, numbers in _RARE:
        if number in numbers:
            command: Command = load(module).COMMANDS[number]
            return command
    raise codes.Refused(codes.NOT_IMPLEMENTED)

"""A request in, a reply out: addressing, the choice of handler, and refusals."""

from headtx.hart import acknowledged, actions, codes, labels, ranging, reads, setup, specific, status, tunnel
from headtx.hart.context import Context, Master
from headtx.hart.frames import LONG, REQUEST
from headtx.settings.protection import Protected
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.device import Device
    from headtx.hart.context import Command
    from headtx.hart.frames import Receiver

_BAD_CHECK_BYTE = 0x88
_BY_TAG = (11, 21)
_DAY_MS = 86_400_000

_COMMANDS: "dict[int, Command]" = {
    number: command
    for module in (acknowledged, actions, labels, ranging, reads, setup, specific, tunnel)
    for number, command in module.COMMANDS.items()
}


class Slave(Context):
    def __init__(self, device: "Device", clock: "Clock") -> None:
        super().__init__(device, clock, [Master(changes) for changes in acknowledged.read(device.flash)])
        self._last = clock.now
        self._address = bytes((reads.DEVICE_TYPE >> 8 & 0x3F, reads.DEVICE_TYPE & 0xFF)) + self.device_id

    def is_asked(self, request: "Receiver") -> bool:
        frame = request.frame
        if frame[0] & ~LONG != REQUEST:
            return False
        if not frame[0] & LONG:
            return request.command == 0 and frame[1] & 0x3F == self.settings["hart.address"]
        address = bytes((frame[1] & 0x3F,)) + frame[2:6]
        return address == self._address or (request.sound and request.command in _BY_TAG and not any(address))

    def answer(self, request: "Receiver", late: bool) -> bytes | None:
        """`late`: there is no time left for a change."""
        if not request.sound:
            return request.reply(self.settings["hart.preambles"], _BAD_CHECK_BYTE, 0, b"")
        self.day_ms, self._last = (self.day_ms + self.clock.since(self._last)) % _DAY_MS, self.clock.now
        master = self.master = self.masters[request.frame[1] >> 7]
        code, data = self._run(request.command, request.data, late)
        if data is None:
            return None
        settings = self.settings
        bits = status.device_status(self.device, settings, master)
        master.cold_start = False
        return request.reply(settings["hart.preambles"], code, bits, data)

    def _run(self, number: int, data: bytes, late: bool) -> tuple[int, bytes | None]:
        self.warning = 0
        try:
            if number not in _COMMANDS:
                return codes.NOT_IMPLEMENTED, b""
            least, changing, handler = _COMMANDS[number]
            if len(data) < least:
                return codes.TOO_FEW_BYTES, b""
            if changing and late:
                return codes.BUSY, b""
            if changing:
                self.device.protection.require_off()
            reply = handler(self, data)
            return self.warning, reply
        except codes.Refused as error:
            code, why = error.args[0], error.args[1] if len(error.args) > 1 else self.master.refusal
        except ValueError as error:
            code, why = codes.WRITE_PROTECTED if isinstance(error, Protected) else codes.DEVICE_ERROR, str(error)
        except StoreError as error:
            code, why = codes.DEVICE_ERROR, f"flash failed, and nothing was changed: {error}"
        self.master.refusal = why
        return code, b""

"""The commands that a master polls with: identity, values and status."""

from struct import pack

from headtx.hart import codes, status, variables
from headtx.hart.variables import CURRENT, NOT_USED, PERCENT, PV, number
from headtx.settings.hart_rows import VARIABLES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.hart.context import Command, Context

# FieldComm Group has assigned this project nothing. 250 is HART's code for "not used", and names no vendor.
MANUFACTURER = 0x00FA
DEVICE_TYPE = 0xFA01
# Preambles wanted; the revisions of the protocol, the device, its software and its hardware; and "multi-sensor".
_REVISIONS = bytes((5, 7, 1, 1, 1 << 3, 0x01))
_PROCESS_DEVICE = 1


def identity(context: "Context", data: bytes) -> bytes:
    device = context.device
    state = (context.settings["hart.preambles"], len(VARIABLES) - 1, device.changes & 0xFFFF)
    maker = (status.extended(device.snapshot()), MANUFACTURER, MANUFACTURER, _PROCESS_DEVICE)
    return bytes(pack(">BH6s3sBBHBHHB", 254, DEVICE_TYPE, _REVISIONS, context.device_id, *(state + maker)))


def _primary(context: "Context", data: bytes) -> bytes:
    return variables.read(PV, context.device.snapshot())[1:6]


def _current(context: "Context", data: bytes) -> bytes:
    return number(context.device.snapshot().output) + variables.read(PERCENT, context.device.snapshot())[2:6]


def _dynamic(context: "Context", data: bytes) -> bytes:
    reply = variables.read(CURRENT, context.device.snapshot())[2:6]
    for code in range(PV, PV + 4):
        reply += variables.read(code, context.device.snapshot())[1:6]
    return reply


def _slots(context: "Context", wanted: bytes, start: int, end: int) -> bytes:
    if max(wanted) > NOT_USED:
        raise codes.Refused(codes.INVALID_SELECTION)
    reply = b""
    for code in wanted:
        reply += bytes((code,)) + variables.read(code, context.device.snapshot())[start:end]
    return reply


def _with_status(context: "Context", data: bytes) -> bytes:
    slots = _slots(context, data[:8], 0, 7)
    return bytes((status.extended(context.device.snapshot()),)) + slots + pack(">I", context.day_ms * 32)


def _without_status(context: "Context", data: bytes) -> bytes:
    return _slots(context, data[:4], 1, 6)


def _additional_status(context: "Context", data: bytes) -> bytes:
    reply = status.additional(context.device, True)
    if 0 < len(data) < len(reply):
        raise codes.Refused(codes.TOO_FEW_BYTES)
    if data[: len(reply)] == reply:
        context.master.status = status.additional(context.device, False)
    return reply


COMMANDS: "dict[int, Command]" = {
    0: (0, False, identity),
    1: (0, False, _primary),
    2: (0, False, _current),
    3: (0, False, _dynamic),
    9: (1, False, _with_status),
    33: (1, False, _without_status),
    48: (0, False, _additional_status),
}

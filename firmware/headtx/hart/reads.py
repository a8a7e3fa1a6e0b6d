"""The commands that a master polls with: identity, values and status."""

from struct import pack

from headtx.hart import codes, status
from headtx.hart.variables import CURRENT, NOT_USED, PERCENT, PV, number
from headtx.settings.hart_rows import VARIABLES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.hart.slave import Command, Slave

# FieldComm Group has assigned this project nothing. 250 is HART's code for "not used", and names no vendor.
MANUFACTURER = 0x00FA
DEVICE_TYPE = 0xFA01
# Preambles wanted; the revisions of the protocol, the device, its software and its hardware; and "multi-sensor".
_REVISIONS = bytes((5, 7, 1, 1, 1 << 3, 0x01))
_PROCESS_DEVICE = 1


def identity(slave: "Slave", data: bytes) -> bytes:
    device = slave.device
    state = (slave.settings["hart.preambles"], len(VARIABLES) - 1, device.changes & 0xFFFF)
    maker = (status.extended(device.transmitter), MANUFACTURER, MANUFACTURER, _PROCESS_DEVICE)
    return bytes(pack(">BH6s3sBBHBHHB", 254, DEVICE_TYPE, _REVISIONS, slave.device_id, *(state + maker)))


def _primary(slave: "Slave", data: bytes) -> bytes:
    return slave.variables.read(PV)[1:6]


def _current(slave: "Slave", data: bytes) -> bytes:
    return number(slave.device.transmitter.loop.ma) + slave.variables.read(PERCENT)[2:6]


def _dynamic(slave: "Slave", data: bytes) -> bytes:
    reply = slave.variables.read(CURRENT)[2:6]
    for code in range(PV, PV + 4):
        reply += slave.variables.read(code)[1:6]
    return reply


def _slots(slave: "Slave", wanted: bytes, start: int, end: int) -> bytes:
    if max(wanted) > NOT_USED:
        raise codes.Refused(codes.INVALID_SELECTION)
    reply = b""
    for code in wanted:
        reply += bytes((code,)) + slave.variables.read(code)[start:end]
    return reply


def _with_status(slave: "Slave", data: bytes) -> bytes:
    slots = _slots(slave, data[:8], 0, 7)
    return bytes((status.extended(slave.device.transmitter),)) + slots + pack(">I", slave.day_ms * 32)


def _without_status(slave: "Slave", data: bytes) -> bytes:
    return _slots(slave, data[:4], 1, 6)


def _additional_status(slave: "Slave", data: bytes) -> bytes:
    reply = status.additional(slave.device, True)
    if 0 < len(data) < len(reply):
        raise codes.Refused(codes.TOO_FEW_BYTES)
    if data[: len(reply)] == reply:
        slave.master.status = status.additional(slave.device, False)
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

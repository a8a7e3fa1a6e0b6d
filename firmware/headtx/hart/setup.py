"""Commands for the poll address, the preambles, the unit and the dynamic variables' mapping."""

from headtx.hart import codes
from headtx.hart.variables import JUNCTION, MAPPING, PV, UNITS
from headtx.settings.errors import SettingError
from headtx.settings.hart_rows import VARIABLES
from headtx.units import SCALES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.hart.slave import Command, Slave

_INVALID_MODE = 12


def _address(slave: "Slave", data: bytes) -> bytes:
    return bytes((slave.settings["hart.address"], int(slave.settings["hart.loop_current"])))


def _write_address(slave: "Slave", data: bytes) -> bytes:
    # A HART 5 master sends no mode: for it, every address but 0 is multidrop.
    mode = data[1] if len(data) > 1 else int(data[0] == 0)
    if data[0] > 63:
        raise codes.Refused(codes.INVALID_SELECTION)
    if mode > 1:
        raise codes.Refused(_INVALID_MODE)
    slave.change({"hart.address": str(data[0]), "hart.loop_current": str(mode)})
    return _address(slave, b"")


def _classes(slave: "Slave", data: bytes) -> bytes:
    return bytes([slave.variables.describe(code, slave.device.settings)[1] for code in range(PV, PV + 4)])


def _write_unit(slave: "Slave", data: bytes) -> bytes:
    present = slave.variables.describe(PV, slave.device.settings)[0]
    for unit in SCALES if present in SCALES else (present,):
        if UNITS[unit] == data[0]:
            slave.change({"unit": unit} if unit in SCALES else {})
            return data[:1]
    raise codes.Refused(codes.INVALID_SELECTION)


def _mapping(slave: "Slave", data: bytes) -> bytes:
    return bytes([VARIABLES.index(slave.device.settings[name]) for name in MAPPING])


def _write_mapping(slave: "Slave", data: bytes) -> bytes:
    if max(data[:4]) >= len(VARIABLES) or data[0] == JUNCTION:
        raise codes.Refused(codes.INVALID_SELECTION)
    try:
        slave.change({name: VARIABLES[code] for name, code in zip(MAPPING, data)})
    except SettingError as error:
        raise codes.Refused(codes.INVALID_SELECTION, str(error))
    return _mapping(slave, b"")


def _write_preambles(slave: "Slave", data: bytes) -> bytes:
    if not 5 <= data[0] <= 20:
        raise codes.Refused(codes.TOO_SMALL if data[0] < 5 else codes.TOO_LARGE)
    slave.change({"hart.preambles": str(data[0])})
    return data[:1]


COMMANDS: "dict[int, Command]" = {
    6: (1, True, _write_address),
    7: (0, False, _address),
    8: (0, False, _classes),
    44: (1, True, _write_unit),
    50: (0, False, _mapping),
    51: (1, True, _write_mapping),
    59: (1, True, _write_preambles),
}

"""The register map, its fields, and the values that must not be written."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

STATUS, ADC_CONTROL, DATA, IO_CONTROL_1, IO_CONTROL_2, ID, ERROR, ERROR_EN, MCLK_COUNT = range(9)
CHANNEL, CONFIG, FILTER, OFFSET, GAIN = 0x09, 0x19, 0x21, 0x29, 0x31
MID_SCALE = 0x800000
FULL_SCALE = 0xFFFFFF

# ADC_CONTROL
CONT_READ, DATA_STATUS, CS_EN, REF_EN = 1 << 11, 1 << 10, 1 << 9, 1 << 8
LOW_POWER, MID_POWER, FULL_POWER = range(3)
CONTINUOUS, SINGLE, STANDBY, POWER_DOWN, IDLE, ZERO_CAL, FULL_CAL, SYSTEM_ZERO_CAL, SYSTEM_FULL_CAL = range(9)
CALIBRATIONS = range(ZERO_CAL, SYSTEM_FULL_CAL + 1)
EXTERNAL_CLOCK = 1 << 1

# CONFIG
REFIN1, REFIN2, INTERNAL_REFERENCE, AVDD_REFERENCE = range(4)

# FILTER
SINC4, SINC3, SINC4_AVERAGE, SINC3_AVERAGE, POST = 0, 2, 4, 5, 7
POST_FILTERS = (2, 3, 5, 6)

# ERROR and ERROR_EN
COUNT_CLOCKS = 1 << 22
CALIBRATION_FAILED, OUT_OF_RANGE, SATURATED = 1 << 18, 1 << 17, 1 << 16
AINP_HIGH, AINP_LOW, AINM_HIGH, AINM_LOW, NO_REFERENCE = 1 << 15, 1 << 14, 1 << 13, 1 << 12, 1 << 11
PIN_CHECKS = AINP_HIGH | AINP_LOW | AINM_HIGH | AINM_LOW
FORCE_LDO_FLAGS = 1 << 10 | 1 << 8  # each raises the flag below it
BUSY, BAD_READ, BAD_WRITE, BAD_CRC, CHECKSUM = 1 << 6, 1 << 4, 1 << 3, 1 << 2, 1 << 1
NOT_IN_STANDBY = PIN_CHECKS | NO_REFERENCE | FORCE_LDO_FLAGS | CHECKSUM | COUNT_CLOCKS


class Register(NamedTuple):
    name: str
    size: int
    at_reset: int = 0
    writable: int = 0  # a mask


REGISTERS = (
    Register("STATUS", 1),
    Register("ADC_CONTROL", 2, 0, 0x1FFF),
    Register("DATA", 3),
    Register("IO_CONTROL_1", 3, 0, 0xFFBFFF),
    Register("IO_CONTROL_2", 2, 0, 0xFFFF),
    Register("ID", 1, 0x14),
    Register("ERROR", 3),
    Register("ERROR_EN", 3, BUSY, 0x7FFFFF),
    Register("MCLK_COUNT", 1),
    *(Register(f"CHANNEL_{n}", 2, 0x0001 if n else 0x8001, 0xF3FF) for n in range(16)),
    *(Register(f"CONFIG_{n}", 2, 0x0860, 0x0FFF) for n in range(8)),
    *(Register(f"FILTER_{n}", 3, 0x060180, 0xFF07FF) for n in range(8)),
    *(Register(f"OFFSET_{n}", 3, MID_SCALE, FULL_SCALE) for n in range(8)),
    *(Register(f"GAIN_{n}", 3, 0, FULL_SCALE) for n in range(8)),  # the factory's trim goes here
)


class Selection(NamedTuple):
    """A CHANNEL register with the CONFIG that it points to."""

    plus: int
    minus: int
    bipolar: bool
    burnout: int
    reference_buffers: tuple[bool, bool]
    input_buffers: tuple[bool, bool]
    reference: int
    pga: int

    @classmethod
    def of(cls, channel: int, config: int) -> "Selection":
        pga = config & 7
        return cls(
            plus=channel >> 5 & 31,
            minus=channel & 31,
            bipolar=bool(config & 1 << 11),
            burnout=config >> 9 & 3,
            reference_buffers=(bool(config & 1 << 8), bool(config & 1 << 7)),
            input_buffers=(bool(pga or config & 1 << 6), bool(pga or config & 1 << 5)),
            reference=config >> 3 & 3,
            pga=pga,
        )


def mode_of(control: int) -> int:
    return control >> 2 & 15


def power_of(control: int) -> int:
    return min(control >> 6 & 3, FULL_POWER)


@lru_cache(maxsize=256)
def objections(address: int, value: int) -> tuple[str, ...]:
    """What is wrong with writing this value, whatever state the chip is in."""
    return tuple(_objections(address, value))


def _objections(address: int, value: int) -> Iterator[str]:
    if value & ~REGISTERS[address].writable:
        yield "reserved bits set"
    if address == ADC_CONTROL:
        if mode_of(value) > SYSTEM_FULL_CAL:
            yield "a reserved mode"
        if value & EXTERNAL_CLOCK:
            yield "an external clock, which the board does not have"
    elif address == IO_CONTROL_1:
        if 7 in (value >> 8 & 7, value >> 11 & 7):
            yield "excitation size 7, which differs between dies"
    elif CHANNEL <= address < CONFIG:
        if max(value >> 5 & 31, value & 31) > 29:
            yield "a reserved input"
    elif CONFIG <= address < FILTER:
        selection = Selection.of(0, value)
        if selection.burnout and not all(selection.input_buffers):
            yield "burnout currents but no input buffers"
    elif FILTER <= address < OFFSET:
        if value >> 21 not in (SINC4, SINC3, SINC4_AVERAGE, SINC3_AVERAGE, POST):
            yield "a reserved filter type"
        if value >> 21 == POST and value >> 17 & 7 not in POST_FILTERS:
            yield "a reserved post filter"
        if not value & 0x7FF:
            yield "FS = 0"

"""The four registers, their fields, and the values that must not be written."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

COUNT = 4
AT_RESET = bytes(COUNT)

AGAINST_AVSS = range(8, 12)
REFERENCE_MONITOR, SUPPLY_MONITOR, SHORTED, _RESERVED_INPUT = range(12, 16)
NORMAL, DUTY_CYCLED, TURBO, _RESERVED_MODE = range(4)
INTERNAL_REFERENCE, REF0, REF1, AVDD_REFERENCE = range(4)

REFERENCE_PINS = {REF0: ("REFP0", "REFN0"), REF1: ("AIN0", "AIN3")}
_INPUT_PINS = (
    *((f"AIN{plus}", f"AIN{minus}") for plus, minus in ("01", "02", "03", "12", "13", "23", "10", "32")),
    *((f"AIN{plus}", "AVSS") for plus in range(4)),
)
_IDAC_PINS = (None, "AIN0", "AIN1", "AIN2", "AIN3", "REFP0", "REFN0", None)
_MOST_BYPASSED_GAIN = 2  # as a code
_FASTEST_RATE = 6


class Setup(NamedTuple):
    """What the registers make the chip do. A reserved code acts as a neighbour does."""

    mux: int
    pins: tuple[str, str] | None  # None for an internal signal
    gain_code: int
    bypassed: bool
    rate: int
    mode: int
    continuous: bool
    die_sensor: bool
    burnout: bool
    reference: int
    fir: int
    power_switch: bool
    idac_size: int
    idac_pins: tuple[str | None, str | None]
    ready_on_dout: bool


@lru_cache(maxsize=256)
def decode(registers: bytes) -> Setup:
    inputs, timing, analog, routing = registers
    mux, die_sensor, mode = inputs >> 4, bool(timing & 2), timing >> 3 & 3
    monitor = mux in (REFERENCE_MONITOR, SUPPLY_MONITOR)
    gain_code = 0 if monitor else inputs >> 1 & 7
    return Setup(
        mux=mux,
        pins=_INPUT_PINS[mux] if mux < REFERENCE_MONITOR and not die_sensor else None,
        gain_code=gain_code,
        bypassed=monitor or (bool(inputs & 1) and gain_code <= _MOST_BYPASSED_GAIN),
        rate=min(timing >> 5, _FASTEST_RATE),
        mode=NORMAL if mode == _RESERVED_MODE else mode,
        continuous=bool(timing & 4),
        die_sensor=die_sensor,
        burnout=bool(timing & 1),
        reference=analog >> 6,
        fir=analog >> 4 & 3,
        power_switch=bool(analog & 8),
        idac_size=analog & 7,
        idac_pins=(_IDAC_PINS[routing >> 5], _IDAC_PINS[routing >> 2 & 7]),
        ready_on_dout=bool(routing & 2),
    )


@lru_cache(maxsize=256)
def objections(registers: bytes) -> tuple[str, ...]:
    return tuple(_objections(registers))


def _objections(registers: bytes) -> Iterator[str]:
    inputs, timing, _, routing = registers
    setup = decode(registers)
    if setup.mux == _RESERVED_INPUT:
        yield "a reserved input"
    if inputs & 1 and not setup.bypassed:
        yield "PGA_BYPASS at a gain above 4, where the PGA stays on"
    if setup.mux in AGAINST_AVSS and not setup.bypassed:
        yield "an input against AVSS with the PGA on"
    if timing >> 5 > _FASTEST_RATE:
        yield "a reserved data rate"
    if timing >> 3 & 3 == _RESERVED_MODE:
        yield "a reserved mode"
    if 7 in (routing >> 5, routing >> 2 & 7):
        yield "a reserved IDAC pin"
    if routing & 1:
        yield "the reserved bit set"

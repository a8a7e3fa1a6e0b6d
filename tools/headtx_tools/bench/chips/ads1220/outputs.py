"""What the chip does to its own pins: excitation, burnout currents, the low-side switch and input currents."""

from functools import lru_cache

from headtx_tools.bench.analog.front_end import PinCurrent, PinDrive, PinLeak, PinResistor
from headtx_tools.bench.analog.tolerances import Tolerances
from headtx_tools.bench.chips.ads1220 import registers as reg

COMPLIANCE_V = 0.9  # below AVDD

_IDAC_UA = (0, 10, 50, 100, 250, 500, 1000, 1500)
_BURNOUT_HEADROOM_V = 0.1
# Figures 21 to 24: 3 nA at each input, and this much more at 85 °C.
_INPUT_NA, _MORE_WHEN_HOT_NA = 3.0, (1.0, 0.5, 12.0, 22.0)
_DOUBLING_K = 14.0


class Outputs:
    def __init__(self, tolerances: Tolerances) -> None:
        within = tolerances.within
        first = 1 + within(0.05)
        self._idac_amps = [microamps * 1e-6 * (first + within(0.007)) for microamps in _IDAC_UA]
        self._idac_scales = (1.0, 1 + within(0.003))
        self._idac_per_kelvin = within(50e-6)
        self._burnout_amps = 10e-6 * (1 + within(0.1))
        self._switch_ohms = tolerances.between(3.5, 5.5, ideal=3.5)
        self._input_leaks = tuple(
            PinLeak(f"AIN{number}", _INPUT_NA * amps, more * amps * 2 ** (-60 / _DOUBLING_K), _DOUBLING_K)
            for number, more in enumerate(_MORE_WHEN_HOT_NA)
            if (amps := 1e-9 * tolerances.between(0.8, 1.2, ideal=0.0))
        )
        self._reference_leaks = tuple(
            PinLeak(pin, amps) for pin in reg.REFERENCE_PINS[reg.REF0] if (amps := within(10e-9))
        )
        self.drive = lru_cache(maxsize=256)(self._drive)

    def _drive(self, setup: reg.Setup, exciting: bool, converting: bool, switch_closed: bool) -> PinDrive:
        amps: dict[str, float] = {}
        for pin, scale in zip(setup.idac_pins, self._idac_scales, strict=True):
            if pin and setup.idac_size and exciting:
                amps[pin] = amps.get(pin, 0.0) + self._idac_amps[setup.idac_size] * scale
        currents = [PinCurrent(pin, total, COMPLIANCE_V, self._idac_per_kelvin) for pin, total in amps.items()]
        if setup.burnout and setup.pins and converting:
            for pin, sign in zip(setup.pins, (1, -1), strict=True):
                currents.append(PinCurrent(pin, sign * self._burnout_amps, _BURNOUT_HEADROOM_V))
        return PinDrive(
            tuple(currents),
            (PinResistor("AIN3", self._switch_ohms),) if switch_closed else (),
            self._input_leaks + (self._reference_leaks if setup.reference == reg.REF0 else ()),
        )

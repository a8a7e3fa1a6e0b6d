"""Where a file gives no unit, °C and ohms stand only if no other unit would make a likelier sensor."""

import numpy as np

from headtx_tools.curves.resistors import ZERO_CELSIUS_K
from headtx_tools.errors import UserError
from headtx_tools.fitting.points import THERMISTOR_BETA_K, Points, is_standard_platinum
from headtx_tools.fitting.units import RESISTANCE, TEMPERATURE

# At 25 °C. Thermistors are made up to 1 MΩ or so, and rising sensors up to 100 kΩ.
_LEAST_FALLING_OHMS = 1500
_LEAST_RISING_OHMS = 450
_METAL_R0 = (25, 25.5, 46, 50, 53, 100, 120, 200)


def check(points: Points) -> None:
    if np.ptp(points.celsius) < 1:
        return
    if TEMPERATURE in points.assumed and points.unit.quantity == RESISTANCE and (scale := _other_scale(points)):
        raise UserError(
            f"the file gives no unit for the temperatures, and they look like {scale}; add the unit to their heading, "
            "or give it with --temperature-in"
        )
    if RESISTANCE in points.assumed and _could_be_kilohms(points):
        raise UserError(
            "the file gives no unit, and the resistances could be Ω or kΩ; add (Ω) or (kΩ), or give the unit with "
            "--signal-in. For ratios, give --r25 or --r0"
        )


def _other_scale(points: Points) -> str | None:
    t, ohms = points.celsius, points.signal
    if is_standard_platinum(t, ohms):
        return None
    if is_standard_platinum((t - 32) / 1.8, ohms):
        return "°F"
    too_steep = t[0] > 150 and ohms.min() > 0 and points.beta_k() > THERMISTOR_BETA_K[1]
    return "kelvin" if too_steep or is_standard_platinum(t - ZERO_CELSIUS_K, ohms) else None


def _could_be_kilohms(points: Points) -> bool:
    t, ohms = points.celsius, points.signal
    if ohms.min() <= 0:
        return True
    if ohms[0] > ohms[-1]:
        near = int(np.abs(t - 25).argmin())
        log_r25 = np.log(ohms[near]) + points.beta_k() * (1 / (25 + ZERO_CELSIUS_K) - 1 / points.kelvin[near])
        return bool(log_r25 < np.log(_LEAST_FALLING_OHMS))
    if is_standard_platinum(t, ohms) and not is_standard_platinum(t, ohms * 100):  # 10 could be a Pt10 or a Pt10000
        return False
    curve = np.polynomial.Polynomial.fit(t, ohms, min(2, len(np.unique(t.round())) - 1))
    return bool(curve(25) < _LEAST_RISING_OHMS and not any(abs(curve(0) / r0 - 1) < 0.03 for r0 in _METAL_R0))

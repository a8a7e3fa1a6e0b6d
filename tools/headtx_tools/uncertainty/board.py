"""The errors of the AD7124-8 and AD5421 boards, calculated from data-sheet figures. None has been measured."""

import math
from dataclasses import dataclass

from headtx_tools.errors import UserError

PPM = 1e-6

REFERENCE_OHMS = 4700
REFERENCE_OHMS_PPM, REFERENCE_OHMS_PPM_PER_K = 100, 5
SWITCH_LEAKAGE_NA = 2
FILTER_OHMS = 2000  # both sense leads
MEASURABLE_OHMS = 45_000

# AD7124-4 data sheet, Rev. D, mid power; the -8 is taken to be the same.
REFERENCE_MV = 2500
REFERENCE_MV_PPM, REFERENCE_MV_PPM_PER_K = 2000, 15
GAIN_PPM = {1: 25, 2: 160, 4: 160, 8: 160, 16: 250, 32: 250}  # after the converter has calibrated itself
GAIN_PPM_PER_K = 2
LINEARITY_PPM = {1: 4, 2: 15, 4: 15, 8: 15, 16: 15, 32: 15}  # of the whole bipolar range
OFFSET_UV_PER_K = 0.08
INPUT_NA, INPUT_NA_PER_K = 1.2, 0.025
NOISE_UV = {
    "precise": dict(zip(GAIN_PPM, (1.1, 0.70, 0.41, 0.33, 0.23, 0.18), strict=True)),
    "normal": dict(zip(GAIN_PPM, (1.2, 0.80, 0.46, 0.36, 0.25, 0.17), strict=True)),
    # The figures of a still faster filter, as an upper bound.
    "fast": dict(zip(GAIN_PPM, (5.3, 3.6, 2.4, 1.9, 1.3, 0.85), strict=True)),
}

# AD5421, best grade, on its 3.2 to 24 mA range.
DAC_SPAN_UA = 20_800
DAC_TOTAL_PPM = 500
DAC_STEPS = 65536

# Assumed: the references of a board calibration, and what a trim leaves of the DAC's total error.
STANDARD_PPM = 50
STANDARD_UV = 1
METER_UA = 2
DAC_LINEARITY_PPM, DAC_PPM_PER_K = 100, 5


@dataclass(frozen=True)
class Error:
    """In ohms, mV or µA."""

    name: str
    size: float
    basis: str
    distribution: str = "rectangular"


@dataclass(frozen=True)
class Board:
    calibrated: bool
    swing_k: float  # how far its temperature strays from that of the calibration, or from 25 °C
    filter: str

    def resistance(self, ohms: float, largest_ohms: float, wires: int) -> list[Error]:
        if ohms > MEASURABLE_OHMS:
            raise UserError(
                f"the sensor has {ohms:.0f} Ω there, and the transmitter measures up to {MEASURABLE_OHMS} Ω"
            )
        if gain := _gain(largest_ohms + 100, REFERENCE_OHMS):
            microamps, gain_ppm = 250, GAIN_PPM[gain]
            linearity = LINEARITY_PPM[gain] * PPM * 2 * REFERENCE_OHMS / gain
            noise = NOISE_UV[self.filter][gain] / microamps
            how = f"gain {gain}"
        else:
            # A thermistor's voltage is read at gain 1, and its current, across the reference resistor, at gain 8.
            microamps, gain_ppm = 50, GAIN_PPM[1] + GAIN_PPM[8]
            reference_uv = microamps * REFERENCE_OHMS
            range_uv = 2000 * REFERENCE_MV
            linearity = PPM * range_uv * (LINEARITY_PPM[1] / microamps + ohms * LINEARITY_PPM[8] / 8 / reference_uv)
            noise = math.hypot(NOISE_UV[self.filter][1] / microamps, ohms * NOISE_UV["fast"][8] / reference_uv)
            how = "gains 1 and 8"
        conversions = 4 if wires == 3 else 2  # the zero, and the third lead, are subtracted
        drift_ppm = REFERENCE_OHMS_PPM_PER_K + GAIN_PPM_PER_K
        if self.calibrated:
            scale = [Error("calibration resistors", ohms * STANDARD_PPM * PPM, f"assumed: {STANDARD_PPM} ppm")]
        else:
            scale = [
                Error("reference resistor", ohms * REFERENCE_OHMS_PPM * PPM, f"{REFERENCE_OHMS_PPM} ppm"),
                Error("converter gain", ohms * gain_ppm * PPM, f"{gain_ppm} ppm at {how}"),
            ]
        return [
            *scale,
            Error("linearity", linearity, f"{linearity * 1000:.3g} mΩ at {how}"),
            Error("drift", ohms * drift_ppm * PPM * self.swing_k, f"{drift_ppm} ppm/K over {self.swing_k:g} K"),
            Error("leakage", ohms * SWITCH_LEAKAGE_NA / 1000 / microamps, f"{SWITCH_LEAKAGE_NA} nA of {microamps} µA"),
            Error("noise", noise * math.sqrt(conversions), "one reading, undamped", "standard"),
        ]

    def voltage(self, mv: float, largest_mv: float) -> list[Error]:
        mv, gain = abs(mv), _gain(largest_mv + 6, REFERENCE_MV) or 1
        drift_ppm = REFERENCE_MV_PPM_PER_K + GAIN_PPM_PER_K
        offset_uv_per_k = OFFSET_UV_PER_K + INPUT_NA_PER_K * FILTER_OHMS / 1000
        if self.calibrated:
            size = mv * STANDARD_PPM * PPM + STANDARD_UV / 1000
            scale = [Error("calibration source", size, f"assumed: {STANDARD_PPM} ppm + {STANDARD_UV} µV")]
        else:
            scale = [
                Error("voltage reference", mv * REFERENCE_MV_PPM * PPM, f"{REFERENCE_MV_PPM} ppm"),
                Error("converter gain", mv * GAIN_PPM[gain] * PPM, f"{GAIN_PPM[gain]} ppm at gain {gain}"),
                Error("input current", INPUT_NA * FILTER_OHMS * PPM, f"{INPUT_NA} nA in {FILTER_OHMS} Ω"),
            ]
        linearity = LINEARITY_PPM[gain] * PPM * 2 * REFERENCE_MV / gain
        over = f"over {self.swing_k:g} K"
        return [
            *scale,
            Error("linearity", linearity, f"{linearity * 1000:.3g} µV at gain {gain}"),
            Error("drift", mv * drift_ppm * PPM * self.swing_k, f"{drift_ppm} ppm/K {over}"),
            Error("offset drift", offset_uv_per_k / 1000 * self.swing_k, f"{offset_uv_per_k:g} µV/K {over}"),
            Error("noise", NOISE_UV[self.filter][gain] / 1000, "one reading, undamped", "standard"),
        ]

    def loop(self) -> list[Error]:
        steps = Error("DAC steps", DAC_SPAN_UA / DAC_STEPS / 2, "half a step")
        if not self.calibrated:
            return [Error("DAC total error", DAC_SPAN_UA * DAC_TOTAL_PPM * PPM, "0.05 % of 20.8 mA"), steps]
        drift = DAC_SPAN_UA * DAC_PPM_PER_K * PPM * self.swing_k
        return [
            Error("trim meter", METER_UA, f"assumed: {METER_UA} µA"),
            Error("DAC linearity", DAC_SPAN_UA * DAC_LINEARITY_PPM * PPM, f"assumed: {DAC_LINEARITY_PPM} ppm"),
            Error("DAC drift", drift, f"assumed: {DAC_PPM_PER_K} ppm/K over {self.swing_k:g} K"),
            steps,
        ]


def _gain(largest: float, full_scale: float) -> int:
    """The one that the firmware picks; 0 if even gain 1 is too much."""
    return max((gain for gain in GAIN_PPM if largest * gain <= 0.95 * full_scale), default=0)

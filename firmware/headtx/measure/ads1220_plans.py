"""Chooses the ADS1220 front end's steps for a sensor."""

from headtx.drivers import ads1220
from headtx.drivers.ads1220 import AIN2, AIN3, REFP0, conversion
from headtx.measure.plan import Plan
from headtx.sensors.curve import VOLTAGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.drivers.ads1220 import Conversion
    from headtx.sensors.curve import Curve

    Rate = tuple[int, int, int]
    Probe = tuple[Conversion, int, float]  # and the milliseconds to settle, and the least mA that pass

INTERNAL_MV = 2048
LOW_SIDE = 9  # the multiplexer's code for terminal 4 against ground
SETTLE_MS = 4

# The multiplexer's codes, by the terminals that they read.
_T1_T4, _T1_T2, _T1_T3, _T4_T3, _T2_T3, _T4_T1 = 0, 1, 2, 4, 5, 6

_FILTER_OHMS = 470
_LEADS_OHMS = 100
_THERMISTOR_OHMS = 38000  # the current source runs out of voltage
_LOWEST_MV = -50  # terminal 4 is at ground, and a pin may not go far below it
_MOST_EMF_MV = 80
_SWING_MV = 100  # half of the hum, peak to peak, at which the input begins to clip
_THERMISTOR_SETTLE_MS = 25
_QUICK = ads1220.SPS_660
_QUICK_NOISE = 12  # times that of a slow conversion
_BACKGROUND = ads1220.BOTH_MAINS


class Step:
    def __init__(self, conversion: "Conversion", gain: int, settle_ms: int, sign: int = 1) -> None:
        self.conversion = conversion
        self.gain = gain
        self.settle_ms = settle_ms
        self.sign = sign
        self.ratio = False  # against the reference resistor, so in ohms. Otherwise mV, and then perhaps:
        self.swapped: Step | None = None  # the same with its pins exchanged, which cancels every offset
        self.current: Step | None = None  # the low-side resistor's mV, to make ohms of it
        self.share = 0.0  # or the part of the probes' current that it is to be divided by
        self.less = 0.0  # a resistor of the board's that the reading includes


def plan(reference_ohms: float, signal: str, curve: "Curve", wires: int, filter: str, mains_hz: int) -> Plan:
    slow = ads1220.ONLY_50_HZ if mains_hz == 50 else ads1220.ONLY_60_HZ
    if filter != "normal":
        slow = ads1220.SPS_45 if filter == "fast" else ads1220.BOTH_MAINS
    if signal == VOLTAGE:
        return _voltage(4 if 4 * curve.signal_high < INTERNAL_MV else 2, slow)
    if curve.signal_high > reference_ohms:
        return _resistance(0, wires, slow)
    gain = 4
    while gain > 1 and (curve.signal_high + _LEADS_OHMS) * gain > reference_ohms:
        gain //= 2
    return _resistance(gain, wires, slow)


def _jitter_mv(gain: int, rate: "Rate") -> float:
    """Six times a conversion's noise."""
    return (0.003 + 0.02 / gain) * (1.5 if rate is ads1220.SPS_45 else 1)


def _probe(source: int, least_ma: float, settle_ms: int = 1) -> "Probe":
    return conversion(LOW_SIDE, 4, False, _QUICK, 250, source), settle_ms, least_ma


def _ratio(mux: int, gain: int, rate: "Rate", settle_ms: int, sign: int = 1) -> Step:
    step = Step(conversion(mux, gain, True, rate, 250, REFP0), gain, settle_ms, sign)
    step.ratio = True
    return step


def _by_current(mux: int, gain: int, rate: "Rate", settle_ms: int, sign: int, microamps: int, source: int) -> Step:
    """For a current that makes too small a reference, or does not flow through it."""
    step = Step(conversion(mux, gain, False, rate, microamps, source), gain, settle_ms, sign)
    step.current = Step(
        conversion(LOW_SIDE, 4, False, _QUICK if rate is _QUICK else ads1220.SPS_90, microamps, source), 4, 0
    )
    return step


def _emf(mux: int, gain: int, rate: "Rate", settle_ms: int, share: float) -> Step:
    step = Step(conversion(mux, gain, False, rate), gain, settle_ms)
    step.share = share
    return step


def _voltage(gain: int, slow: "Rate") -> Plan:
    def millivolts(rate: "Rate", settle_ms: int) -> Step:
        step = Step(conversion(_T1_T4, gain, False, rate), gain, settle_ms)
        step.swapped = Step(conversion(_T4_T1, gain, False, rate), gain, 0)
        return step

    made = Plan(millivolts(slow, SETTLE_MS), millivolts(_QUICK, 0), (_probe(REFP0, 0.2),))
    made.range, made.jitter, made.lowest = f"mV.{gain}", _jitter_mv(gain, slow), _LOWEST_MV
    made.swing = _SWING_MV
    made.loop = (_ratio(_T1_T4, 1, _BACKGROUND, SETTLE_MS), _emf(_T1_T4, 1, _BACKGROUND, SETTLE_MS, 1))
    return made


def _resistance(gain: int, wires: int, slow: "Rate") -> Plan:
    """A gain of 0 is for a thermistor."""
    microamps, settle_ms = (250, SETTLE_MS) if gain else (50, _THERMISTOR_SETTLE_MS)

    def ohms(mux: int, rate: "Rate", settle_ms: int, sign: int = 1) -> Step:
        if gain:
            return _ratio(mux, gain, rate, settle_ms, sign)
        return _by_current(mux, 1, rate, settle_ms, sign, microamps, REFP0)

    def sense_lead(terminal: int, mux: int, source: int) -> tuple[int, Step, float]:
        step = _by_current(mux, 4, _BACKGROUND, settle_ms, -1, microamps, source)
        step.less = _FILTER_OHMS
        return terminal, step, 6

    # The first probe also proves a reference above 0.75 V. A thermistor drains the filters slowly.
    first, second = (
        (_probe(REFP0, 0.2), _probe(AIN2, 0.1)) if gain else (_probe(REFP0, 0.002, 8), _probe(AIN2, 0.002, 8))
    )
    probes = {2: (first,), 3: (first, _probe(AIN3, 0.1)), 4: (first, second, _probe(AIN3, 0.1))}[wires]
    mux = {2: _T1_T4, 3: _T1_T3, 4: _T2_T3}[wires]
    made = Plan(ohms(mux, slow, settle_ms), ohms(mux, _QUICK, 0), probes)
    made.corrections = (_emf(mux, gain or 1, slow, settle_ms, microamps / 250),)
    made.most_emf = _MOST_EMF_MV * 1000 / microamps
    made.range = "ohm." + str(gain or "high")
    made.jitter, made.swing = _jitter_mv(gain or 1, slow) * 1000 / microamps, _SWING_MV * 1000 / microamps
    if wires == 3:
        made.corrections = (ohms(_T4_T3, slow, settle_ms, -1),) + made.corrections
        made.watch, made.watch_jitter = ohms(_T4_T3, _QUICK, 0, -1), _QUICK_NOISE * made.jitter
    if wires >= 3:
        made.leads = (sense_lead(3, _T1_T3, AIN3), (4, ohms(_T4_T3, _BACKGROUND, settle_ms, -1), 0.5))
    if wires == 4:
        made.leads = ((1, ohms(_T1_T2, _BACKGROUND, settle_ms), 0.5), sense_lead(2, _T1_T2, AIN2)) + made.leads
    if not gain:
        made.highest, made.jitter_share = _THERMISTOR_OHMS, 1e-3
    return made

"""Mains rejection and noise, on the noisy `cpython` bench with the spike filter off."""

from collections.abc import Iterable
from itertools import product
from math import log10

import numpy as np
from numpy.typing import NDArray

from headtx_tools.bench.analog import elements
from studies.performance.subject import Firmware, Setup, Subject, Value, Values, sensor

_CELSIUS = 100
_HUM_MV = {"fast": 10.0, "normal": 10.0, "precise": 30.0}  # what is left must be within the span, and above the noise
_HUM_SPAN_K, _NOISE_SPAN_K = 40, 4
_SETTLE_S, _HUM_S, _NOISE_S = 0.8, 7.5, 20.0
_SEEDS = range(1, 6)  # each has its own error of the converter's clock
_EXCITATION_MA = 0.25
_MV_PER_K: dict[int | str, float] = {
    3: _EXCITATION_MA * (elements.signal("Pt100", _CELSIUS + 0.5) - elements.signal("Pt100", _CELSIUS - 0.5)),
    "K": elements.signal("K", _CELSIUS + 0.5) - elements.signal("K", _CELSIUS - 0.5),
}


def _started(firmware: Firmware, wiring: int | str, filter: str, mains_hz: int, span: float, seed: int = 1) -> Subject:
    settings = {"filter": filter, "mains_hz": mains_hz, "spike_filter": False}
    ends = {"output.lower": _CELSIUS - span / 2, "output.upper": _CELSIUS + span / 2}
    return Subject(firmware, "cpython", sensor(1, wiring, _CELSIUS) | Setup(settings | ends, noise_seed=seed))


def _kelvins(subject: Subject, seconds: float, span: float) -> NDArray[np.float64]:
    """The loop, sampled each millisecond."""
    subject.wait(_SETTLE_S)
    began = subject.now
    subject.wait(seconds)
    times, currents = np.array(subject.valid_changes(began)).T
    return np.asarray(currents[np.searchsorted(times, np.arange(began, subject.now, 0.001), "right") - 1] / 16 * span)


def _least_db(firmware: Firmware, filter: str, mains_hz: int, frequencies: Iterable[int]) -> tuple[float, str]:
    found = []
    for seed, (wiring, mv_per_k) in product(_SEEDS, _MV_PER_K.items()):
        with _started(firmware, wiring, filter, mains_hz, _HUM_SPAN_K, seed) as subject:
            quiet = _kelvins(subject, _HUM_S, _HUM_SPAN_K).mean()
            name = "Pt100" if wiring == 3 else "type K"
            for hz in frequencies:
                subject.session.apply({"mains_hz": hz, "sensor1.hum_mv": _HUM_MV[filter]})
                peak_mv = abs(_kelvins(subject, _HUM_S, _HUM_SPAN_K) - quiet).max() * mv_per_k
                found.append((20 * log10(_HUM_MV[filter] / peak_mv), f"{name} at {hz} Hz"))
    return min(found)


def rejection(filter: str, firmware: Firmware) -> Values:
    if filter == "precise":
        db, where = _least_db(firmware, filter, 50, (50, 60))
        beside, _ = _least_db(firmware, filter, 50, (49, 51, 59, 61))
        return {"mains-precise": Value(db, f"{where}; {beside:.0f} dB at ±1 Hz")}
    db, where = min(_least_db(firmware, filter, hz, (hz - 1, hz, hz + 1)) for hz in (50, 60))
    return {f"mains-{filter}": Value(db, where)}


def noise(filter: str, firmware: Firmware) -> Values:
    millikelvins = []
    for wiring in _MV_PER_K:
        with _started(firmware, wiring, filter, 50, _NOISE_SPAN_K) as subject:
            millikelvins.append(1000 * float(_kelvins(subject, _NOISE_S, _NOISE_SPAN_K).std()))
    return {f"noise-{filter}": Value(millikelvins[0], f"type K: {millikelvins[1]:.1f} mK")}

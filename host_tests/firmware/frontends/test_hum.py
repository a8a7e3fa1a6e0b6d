import random

import numpy as np
import pytest

from headtx.frontends.hum import Fit, closest_three

SECONDS = np.array([0, 2, 4, 7, 9, 13, 15, 18, 22, 24, 27, 29]) / 1000


def sine(hz, phase=0.0):
    return np.sin(2 * np.pi * hz * SECONDS + phase)


@pytest.mark.parametrize("hz", [50, 60])
@pytest.mark.parametrize("seed", range(10))
def test_fit_is_numpys_least_squares(hz, seed):
    rng = random.Random(seed)
    values = np.array([rng.uniform(100, 110) for _ in SECONDS])
    basis = np.column_stack([SECONDS**0, SECONDS, sine(hz), sine(hz, np.pi / 2)])
    (level, slope, a, b), (squares,), _, _ = np.linalg.lstsq(basis, values)
    fit = Fit(list(SECONDS), list(values), hz)
    assert (fit.first, fit.last) == pytest.approx((level, level + slope * SECONDS[-1]))
    assert (fit.amplitude, fit.misfit) == pytest.approx((np.hypot(a, b), np.sqrt(squares / len(values))))


@pytest.mark.parametrize("phase", range(6))
def test_ramp_and_hum_come_apart_and_the_other_frequency_does_not_fit(phase):
    values = list(100 + 1000 * SECONDS + 5 * sine(60, phase))
    fit = Fit(list(SECONDS), values, 60)
    assert (fit.first, fit.last, fit.amplitude, fit.misfit) == pytest.approx((100, 129, 5, 0), abs=1e-5)
    assert Fit(list(SECONDS), values, 50).misfit > 0.5


def test_samples_in_step_with_the_mains_show_no_hum():
    fit = Fit([n / 50 for n in range(12)], [7.0] * 12, 50)
    assert (fit.first, fit.last, fit.amplitude) == (7, 7, 0)


def test_closest_three():
    assert closest_three([9, 0, 5.5, 0, 5, 20, 6]) == 1

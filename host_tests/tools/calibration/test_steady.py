from random import Random

import pytest

from headtx_tools.calibration.steady import Steady


def first_mean(values):
    steady = Steady(0.005)
    return next((mean for mean in map(steady.add, values) if mean is not None), None)


def test_noise_is_averaged():
    random = Random(1)
    assert first_mean(random.gauss(100, 0.05) for _ in range(200)) == pytest.approx(100, abs=0.03)


def test_a_slow_ramp_is_not_steady():
    assert first_mean(0.001 * n for n in range(200)) is None


@pytest.mark.parametrize("at", range(1, 16))
def test_no_mean_straddles_a_step(at):
    assert first_mean([0.0] * at + [0.5] * 40) == 0.5


def test_wild_noise_is_not_steady_though_its_means_agree():
    assert first_mean([1, -1] * 100) is None

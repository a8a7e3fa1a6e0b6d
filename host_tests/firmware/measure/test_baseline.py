import random

import pytest

from headtx.measure.baseline import Baseline


@pytest.mark.parametrize(
    ("celsius", "least", "most"),
    [
        (26.85, 10, 10),
        (176.85, 12, 12),
        (326.85, 14, 14),
        (926.85, 14, 28),  # twice as many kelvin as the hot end
        (-123.15, 5, 10),  # half as many as the cold one
    ],
)
def test_line_between_the_ends_and_the_absolute_temperature_beyond_them(celsius, least, most):
    assert Baseline(((26.85, 10), (326.85, 14))).expected(celsius) == pytest.approx((least, most))


def test_absolute_zero_divides_nothing():
    least, most = Baseline(((-273.15, 10),)).expected(-273.15)
    assert least == most == 10


def test_first_releases_baseline_holds_at_any_temperature_until_it_is_given_one():
    baseline = Baseline(((None, 10),))
    assert baseline.expected(900) == (10, 10)
    baseline.learn(300, 13)
    assert baseline.points == ((300, 10),)


def test_ends_move_outwards_and_the_least_is_the_coldest():
    baseline = Baseline()
    assert baseline.least == 0
    for point in ((100, 10), (500, 14), (300, 13), (20, 9), (505, 14.1)):
        baseline.learn(*point)
    assert (baseline.points, baseline.least) == (((20, 9), (500, 14)), 9)


def test_slow_wear_is_not_learnt():
    baseline = Baseline()
    for step in range(1000):
        baseline.learn(800 + step % 10, 10 + step / 100)
    assert baseline.expected(800) == (10, 10)


@pytest.mark.parametrize(("ohms", "learnt"), [(50, 20), (3, 10)])
def test_no_more_is_learnt_than_heating_can_do(ohms, learnt):
    baseline = Baseline(((26.85, 10),))
    baseline.learn(326.85, ohms)
    assert baseline.points[-1] == pytest.approx((326.85, learnt))


@pytest.mark.parametrize("seed", range(20))
def test_sound_thermocouple_is_always_within_what_is_expected(seed):
    rng, baseline = random.Random(seed), Baseline()
    cable_ohms, hot_share = rng.uniform(2, 200), rng.random()
    for _ in range(50):
        celsius = rng.uniform(-200, 1700)
        ohms = cable_ohms * (1 - hot_share + hot_share * (celsius + 273.15) / 293.15)
        if baseline.points:
            least, most = baseline.expected(celsius)
            assert least - 1e-6 <= ohms <= most + 1e-6
        baseline.learn(celsius, ohms)

import math
import random
from itertools import pairwise

import numpy as np
import pytest

from headtx.measure.value import FAILED, GOOD, Value
from headtx.process.damping import Damping
from host_tests.firmware.fakes import Clock


def damped(seconds):
    clock = Clock()
    damping = Damping(clock)
    damping.seconds = seconds

    def after(ms, value, epoch=1):
        clock.now += ms
        return damping.update(Value(value, FAILED if value is None else GOOD, "", "", epoch))

    return after


def test_longest_damping_reaches_its_goal_in_32_bit_floats():
    """The textbook y += (x - y) * k stalls 0.04 K short here."""
    after = damped(120)
    after(0, np.float32(1000))
    for _ in range(12000):
        output = after(100, np.float32(1001))
    assert output.dtype == np.float32
    assert output == pytest.approx(1001 - math.exp(-10), abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_step_is_63_percent_done_after_one_time_constant_however_the_updates_fall(seed):
    after = damped(4)
    after(0, 20)
    times = [0, *sorted(random.Random(seed).sample(range(1, 4000), 3**seed)), 4000]
    outputs = [after(later - earlier, 120) for earlier, later in pairwise(times)]
    assert outputs == sorted(outputs)
    assert outputs[-1] == pytest.approx(83.212, abs=1e-3)


def test_no_damping_passes_every_value():
    after = damped(0)
    assert [after(10, value) for value in (20, 500, -3)] == [20, 500, -3]


def test_failure_is_not_damped_and_the_next_value_starts_afresh():
    after = damped(60)
    assert [after(100, value) for value in (20, None, 500, 500)] == [20, None, 500, 500]


def test_new_epoch_starts_afresh_and_is_then_damped():
    after = damped(1)
    after(0, 20)
    after(100, 900)
    assert after(100, 500, epoch=2) == 500
    assert after(1000, 600, epoch=2) == pytest.approx(563.212, abs=1e-3)

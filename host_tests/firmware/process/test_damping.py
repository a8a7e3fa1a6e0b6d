import math
from types import SimpleNamespace

import numpy as np
import pytest

from headtx.process.damping import Damping


def test_longest_damping_reaches_its_goal_in_32_bit_floats():
    """The textbook y += (x - y) * k stalls 0.04 K short here."""
    clock = SimpleNamespace(now=0)
    clock.since = lambda stamp: clock.now - stamp
    damping = Damping(clock)
    damping.seconds = 120
    damping.update(np.float32(1000))
    for _ in range(12000):
        clock.now += 100
        output = damping.update(np.float32(1001))
    assert output.dtype == np.float32
    assert output == pytest.approx(1001 - math.exp(-10), abs=1e-4)

"""Figures of `make bench`, over shorter windows. They repeat exactly; each limit leaves about 15 % of room."""

import pytest

from headtx_tools import payload
from studies.performance import jobs, load, speed
from studies.performance.master import Master
from studies.performance.subject import Firmware, Subject, sensor

pytestmark = pytest.mark.rp2040


@pytest.fixture
def firmware():
    return Firmware("pico", payload.sources("pico"))


def test_one_sensor_starts_soon_and_updates_often(firmware):
    with Subject(firmware, "rp2040", sensor(1, 3)) as subject:
        rate = speed.one_sensor("rate", subject, seconds=1.5)["rate"]
    print(subject.started, rate)
    assert subject.started < 1.5
    assert rate.number > 12


def test_with_everything_on_the_cpu_and_the_heap_have_room(firmware):
    with Subject(firmware, "rp2040", jobs.everything(firmware)) as subject:
        subject.poll_console()
        master = Master(subject)
        master.poll_for(0.5)
        began, cycles = subject.now, subject.pico.awake_cycles
        master.poll_for(1.5)
        awake, heap = speed.awake_percent(subject, began, cycles), load.heap_now(subject)
    print(subject.started, awake, heap)
    assert master.replies >= 3
    assert awake < 25
    assert heap.live_bytes < 110_000

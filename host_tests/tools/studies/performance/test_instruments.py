"""The benchmark's instruments, held to what small programs on the image say of themselves."""

import pytest

from host_tests.rp2040.breadboard import printed, start
from studies.performance import vm
from studies.performance.forks import in_fork
from studies.performance.tracer import Tracer

pytestmark = pytest.mark.rp2040

RUNNER = b"""
import gc, time
from headtx import work

def _pass(job):
    job()
    time.sleep_ms(30)

def run():
    for job in (work.spin, work.doze, gc.collect, work.save, work.hoard, work.spin):
        _pass(job)
"""
WORK = b"""
import time

def spin():
    began = time.ticks_us()
    while time.ticks_diff(time.ticks_us(), began) < 4000:
        pass

def doze():
    time.sleep_ms(7)

def save():
    open("note", "w").close()

def hoard():
    return bytes(5000)
"""


def traced():
    modules = {"headtx/__init__.py": b"", "headtx/runner.py": RUNNER, "headtx/work.py": WORK}
    program = "import time; from headtx import runner; time.sleep_ms(100); runner.run(); time.sleep(9)"
    return start(program, modules=modules)


def test_a_pass_counts_work_collections_and_waits_but_not_the_main_loops_own_sleep():
    pico = traced()
    tracer = Tracer(pico)
    pico.run_until(1)
    spin, doze, collect, save, _ = tracer.passes
    assert spin.seconds == pytest.approx(0.004, abs=0.0003)
    assert doze.seconds == pytest.approx(0.007, abs=0.001)
    assert 0.0002 < collect.collecting_seconds < collect.seconds < collect.collecting_seconds + 0.0003
    assert (spin.collecting_seconds, spin.flash_seconds) == (0, 0)
    assert 0 < save.flash_seconds < save.seconds


def test_the_profile_names_who_took_the_time_and_the_memory_and_costs_no_cycle():
    pico, untraced = traced(), traced()
    tracer = Tracer(pico)
    pico.run_until(0.09)
    tracer.clear()
    pico.run_until(1)
    untraced.run_until(1)
    assert pico.awake_cycles == untraced.awake_cycles
    rows = {line.split()[-1]: line.split() for line in tracer.profile(30).splitlines() if "headtx/work.py " in line}
    own_ms, _, _, calls, *_ = rows["spin"]
    assert (float(own_ms), calls) == (pytest.approx(8, abs=0.4), "2")
    assert 5000 <= int(rows["hoard"][4]) < 5100
    assert float(rows["doze"][0]) < 0.3


@pytest.mark.parametrize(("lists", "objects", "rescans"), [(1, 300, 1), (10, 30, 0)])
def test_the_live_heap_is_what_the_image_itself_reports_after_a_collection(lists, objects, rescans):
    pico = start(f"""
        import gc, time
        kept = [[bytes(100) for _ in range({objects})] for _ in range({lists})]
        for _ in range(300):
            bytes(200)
        time.sleep_ms(200)
        gc.collect()
        print(gc.mem_alloc(), gc.mem_free())
    """)
    pico.run_until(0.15)
    heap = in_fork(lambda: vm.collect(pico.cpu))
    allocated, free = map(int, printed(pico, 0.2)[:2])
    assert heap.live_bytes == pytest.approx(allocated, abs=300)
    assert free / 2 < heap.largest_free_bytes <= free
    assert heap.rescans == rescans

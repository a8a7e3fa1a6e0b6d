"""What grows in a long run: the firmware's heap, and the bench's own time and memory."""

import time
import tracemalloc
from functools import partial
from statistics import median_low

from headtx_tools.bench.runtimes.micropython import MicroPythonRuntime
from headtx_tools.bench.scenario import from_table
from headtx_tools.bench.session import run
from studies.performance.forks import in_fork
from studies.performance.master import Master
from studies.performance.subject import Firmware, Setup, Subject, Value, Values

_CYCLES = 10_000
_WARM_UP_S = 130  # the recorder, the extremes and the background checks have all their values by then
_SAMPLES, _SAMPLE_S = 200, 0.023
_REST_S = 1  # for the last replies to end
_SWING_S = 20

_SECONDS, _EVENTS = 15, 30


def heap_growth(hart: bool, setup: Setup, firmware: Firmware) -> Values:
    with Subject(firmware, "micropython", setup) as subject:
        runtime = subject.session.runtime
        assert isinstance(runtime, MicroPythonRuntime)

        def swing() -> None:
            subject.poll_console()
            wait = Master(subject).poll_for if hart else subject.wait
            for celsius in (60, 20):
                subject.session.apply({"sensor1.celsius": celsius, "over": _SWING_S / 2})
                wait(_SWING_S / 2)
            subject.wait(_REST_S)

        def usually_live() -> int:
            """What a reply or a measurement holds in passing is not growth."""
            subject.session.apply({"usb": "stalled"})
            subject.wait(_REST_S)
            sizes = []
            for _ in range(_SAMPLES):
                subject.wait(_SAMPLE_S)
                sizes.append(runtime.live_heap())
            return median_low(sizes)

        while subject.now < _WARM_UP_S:
            swing()
        before, began = usually_live(), subject.now
        while len(subject.valid_changes(began)) <= _CYCLES:
            swing()
        after = usually_live()
        return {"heap-growth": Value(after - before, f"from {before} bytes, in {subject.now - began:.0f} s")}


def _play(firmware: Firmware, seconds: int, events: int) -> None:
    at = [{"t": seconds * (n + 0.5) / events, "sensor1.celsius": 20 + n % 7, "over": 0.2} for n in range(events)]
    table = {"duration": seconds, "world": {"sensor1.celsius": 20}, "at": at}
    run(from_table(table), "cpython", firmware.board, firmware.sources)


def _cpu_seconds(firmware: Firmware, seconds: int, events: int) -> float:
    began = time.process_time()
    _play(firmware, seconds, events)
    return time.process_time() - began


def _peak_bytes(firmware: Firmware, seconds: int, events: int) -> float:
    tracemalloc.start()
    _play(firmware, seconds, events)
    return tracemalloc.get_traced_memory()[1]


def bench_scaling(firmware: Firmware) -> Values:
    _play(firmware, 2, 1)  # fills the caches
    sizes = ((_SECONDS, _EVENTS), (10 * _SECONDS, _EVENTS), (_SECONDS, 10 * _EVENTS))
    values = {}
    for what, cost, unit, scale in (("time", _cpu_seconds, "s", 1), ("memory", _peak_bytes, "MB", 1e6)):
        base, longer, busier = (in_fork(partial(cost, firmware, *size)) / scale for size in sizes)
        values[f"bench-longer-{what}"] = Value(longer / base, f"{base:.2f} to {longer:.2f} {unit}")
        values[f"bench-events-{what}"] = Value(busier / base, f"{base:.2f} to {busier:.2f} {unit}")
        if what == "time":
            values["bench-speed"] = Value(10 * _SECONDS / longer, "depends on the PC")
    return values

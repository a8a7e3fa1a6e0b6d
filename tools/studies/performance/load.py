"""What the firmware asks of the CPU and the heap."""

import json

from headtx_tools.bench.analog import elements
from studies.performance import vm
from studies.performance.forks import NotMeasuredError, in_fork
from studies.performance.master import Master
from studies.performance.speed import WINDOW_S, awake_percent, start_ramps
from studies.performance.subject import Setup, Subject, Value, Values
from studies.performance.tracer import PASS, Pass

_HEAP_SAMPLES = 7
_PATIENCE_S = 15
_AFTERMATH_S = 0.3  # new settings take effect after their reply


def table_sensor(number: int, kind: str = "Pt100", points: range = range(-100, 540, 10)) -> Setup:
    """A 3-wire sensor, described by 64 points."""
    name = f"sensor{number}."
    table = [[round(elements.signal(kind, celsius), 4), celsius] for celsius in points]
    return Setup({name + "type": "table-ohm", name + "table": table}, {name + "kind": kind, name + "celsius": 20})


_TABLE = json.dumps([[round(elements.signal("Pt100", t), 4), t + 273.15] for t in range(-110, 530, 10)])
COMMANDS = {
    "set": "set output.damping=0.5",
    "get": "get",
    "schema": "schema",
    "tables": f"set unit=K sensor1.table={_TABLE}",
}


def cpu(subject: Subject) -> Values:
    start_ramps(subject, (1, 2))
    master = Master(subject)
    began, cycles = subject.open_window(), subject.pico.awake_cycles
    master.poll_for(WINDOW_S)
    subject.valid_changes(began)
    return {"cpu": Value(awake_percent(subject, began, cycles), f"{master.replies} HART replies in {WINDOW_S:g} s")}


def heap_now(subject: Subject) -> vm.Heap:
    """At the next sleep. The run itself is not disturbed."""

    def look() -> vm.Heap:
        while not subject.pico.cpu.rp2040.core.waiting:
            subject.wait(0.0002)
        return vm.collect(subject.pico.cpu)

    return in_fork(look)


def _passes(subject: Subject) -> list[Pass]:
    assert subject.tracer
    if not subject.tracer.passes:
        raise NotMeasuredError(f"the main loop was not seen: tracer.PASS expects {' in '.join(reversed(PASS))}")
    return subject.tracer.passes


def everything_on(hart: bool, subject: Subject) -> Values:
    start_ramps(subject)
    subject.poll_console()
    run = Master(subject).poll_for if hart else subject.wait
    run(1.0)  # the first `read` and the first poll may import something
    began, cycles = subject.open_window(), subject.pico.awake_cycles
    heaps = []
    for _ in range(_HEAP_SAMPLES):
        run(WINDOW_S / _HEAP_SAMPLES)
        heaps.append(heap_now(subject))
    subject.valid_changes(began)
    heap = max(heaps, key=lambda heap: heap.live_bytes)
    kinds = ", ".join(f"{kind} {size / 1000:.0f}" for kind, size in heap.bytes_by_kind.items())

    passes = [one for one in _passes(subject) if not one.flash_seconds]
    plain = max(one.seconds - one.collecting_seconds for one in passes)
    collections = [one.collecting_seconds for one in passes if one.collecting_seconds]
    if collections:
        pause = max(one.seconds for one in passes)
        note = f"{len(collections)} collections of up to {1000 * max(collections):.1f} ms"
    else:
        pause = plain + heap.collection_seconds
        note = f"no collection came, so one of {1000 * heap.collection_seconds:.1f} ms is added"
        note += f", with {heap.rescans} rescans"
    return {
        "cpu-full": Value(awake_percent(subject, began, cycles)),
        "heap": Value(heap.live_bytes / 1000, f"{kinds}; largest free block {heap.largest_free_bytes / 1000:.0f} kB"),
        "pause": Value(1000 * pause, f"{note}; {1000 * plain:.1f} ms without"),
    }


def during_command(name: str, subject: Subject) -> Values:
    subject.poll_console()
    began = subject.open_window()
    reply = subject.session.ask(COMMANDS[name], _PATIENCE_S)
    if not reply["ok"]:
        raise NotMeasuredError(f"`{COMMANDS[name][:40]}`: {reply['error']}")
    answered = Value(subject.now - began)
    subject.wait(_AFTERMATH_S)
    subject.valid_changes(began)
    passes = _passes(subject)
    flash = max(one.flash_seconds for one in passes)
    note = f"the flash adds up to {1000 * flash:.0f} ms" if flash else ""
    pause = Value(1000 * max(one.seconds - one.flash_seconds for one in passes), note)
    return {f"pause-{name}": pause, f"answer-{name}": answered}

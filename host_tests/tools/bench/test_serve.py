import json
import signal

import pytest
import serial

from headtx_tools.bench.scenario import from_table
from headtx_tools.bench.serve import Server
from headtx_tools.client import Transmitter
from host_tests.tools.served import eventually, served


def server(*events):
    return Server(from_table({"world": {"sensor1.celsius": 50}, "at": list(events)}), "cpython", "pico")


def run_for(bench, seconds):
    for _ in range(round(seconds * 100)):
        bench.step(0.01)


def replies(port):
    return [json.loads(line) for line in port.readlines()]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_bench_cleanly(stop):
    with served() as (process, _):
        process.send_signal(stop)
        assert process.communicate(timeout=60) == ("", "")
        assert process.returncode == 0


@pytest.mark.parametrize("runtime", ["cpython", "micropython"])
def test_events_play_beyond_the_duration_and_the_trace_follows(tmp_path, runtime):
    path, trace = tmp_path / "case.toml", tmp_path / "trace.csv"
    path.write_text("duration = 1\nideal = true\n[world]\nsensor1.celsius = 50\n[[at]]\nt = 2\nsensor1.open = [1]")
    with served(path, "--trace", trace, "--runtime", runtime) as (_, port), Transmitter(port) as transmitter:
        eventually(lambda: "sensor1.open" in transmitter.read()["diagnostics"])
        eventually(lambda: ",22.0" in trace.read_text() or ",21.99" in trace.read_text())
    header, first, *rest = trace.read_text().splitlines()
    assert (header, first[:9]) == ("t,loop_ma", "0.000000,")
    assert len(set(rest)) == len(rest)


def test_a_client_that_never_reads_does_not_hold_up_the_bench():
    with server() as bench:
        with serial.Serial(bench.console.name) as port:
            port.write(b"schema\n" * 5)  # more than a pseudo-terminal holds
            run_for(bench, 15)
        with serial.Serial(bench.console.name, timeout=0.2) as port:
            port.write(b"read\n")
            run_for(bench, 0.5)
            assert [reply["status"] for reply in replies(port)] == ["OK"]


def test_console_events_neither_reach_the_client_nor_spoil_its_half_typed_line():
    events = [{"t": 1, "console": "set tag=A"}, {"t": 1.2, "console": " "}]
    with server(*events) as bench, serial.Serial(bench.console.name, timeout=0.2) as port:
        port.write(b"get t")
        run_for(bench, 1.5)
        port.write(b"ag\r")
        run_for(bench, 0.5)
        assert replies(port) == [{"ok": True, "settings": {"tag": "A"}}]


def test_history_is_not_kept():
    with server({"t": 0, "sensor1.celsius": 100, "over": 10}) as bench:
        run_for(bench, 5)
        rows = []
        bench.run(lambda: bench.rig.runtime.now > 5.1, rows.extend, print)
        assert len(rows) > 10
        assert bench.rig.hardware.trace == rows[-1:]

"""The work that takes the most heap and time, on the image, with everything on."""

import json

import pytest

from headtx_tools import payload
from headtx_tools.bench.session import Session
from host_tests.firmware.hart.loop import Loop
from host_tests.firmware.hart.wire import Master, f32
from host_tests.kit import STARTED, is_alarm, loop_ma, ma_for, platinum, scenario, wait
from studies.performance import jobs
from studies.performance.subject import Firmware

pytestmark = [pytest.mark.rp2040, pytest.mark.long]

CELSIUS = b"\x20"


def everything_on(board):
    setup = jobs.everything(Firmware(board, payload.sources(board)))
    bench = Session(scenario(60, setup.settings, setup.world | {"usb": "stalled"}), "rp2040", board)
    bench.run_until(STARTED)
    bench.runtime.set_usb("reading")  # with no polls, which would make this slower still
    return bench


def table(number):
    """It reads 10 K more than a Pt100's."""
    pairs = [[round(platinum(celsius), 4), celsius + 10.0] for celsius in range(-100, 540, 10)]
    return f"sensor{number}.table={json.dumps(pairs)}"


def ask(bench, line):
    reply = bench.ask(line, patience=12)
    assert bench.runtime.restarts == [], bench.runtime.files()["crash.txt"].decode()
    assert reply["ok"], reply
    return reply


def write(bench, master, command, data):
    """As a master does, it asks again after "busy" or silence."""
    for _ in range(6):
        reply = master.send(command, data)
        assert bench.runtime.restarts == [], bench.runtime.files()["crash.txt"].decode()
        if reply and reply.code == 0:
            return
    pytest.fail(f"command {command} got {reply}")


def assert_undisturbed(bench, ma):
    wait(bench, 1)
    result = bench.result()
    assert result.restarts == [], result.files["crash.txt"].decode()
    assert [(t, ma) for t, ma in result.trace if t > STARTED and is_alarm(ma)] == []
    assert loop_ma(bench) == pytest.approx(ma, abs=0.005)


def test_the_heap_has_room_for_two_tables_the_schema_hart_writes_and_a_recording():
    with everything_on("pico") as bench:
        master = Master(Loop(bench).exchange)
        ask(bench, f"set {table(1)} {table(2)}")
        ask(bench, "set unit=F")
        assert len(ask(bench, "schema")["settings"]) > 80
        write(bench, master, 35, CELSIUS + f32(200, 0))
        assert_undisturbed(bench, ma_for(30, upper=200))

        bench.apply({"sensor2.open": [4]})
        wait(bench, 12)
        assert ask(bench, "recorder")["cause"] == "sensor2.open"
        assert_undisturbed(bench, ma_for(30, upper=200))


def test_the_pico_minis_dac_is_fed_within_its_400_ms_throughout():
    with everything_on("pico-mini") as bench:
        ask(bench, f"set {table(1)}")
        ask(bench, "set unit=F output.upper=392")
        assert len(ask(bench, "schema")["settings"]) > 40
        assert_undisturbed(bench, ma_for(30, upper=200))
        assert ask(bench, "info")["dac_errors"] == 0

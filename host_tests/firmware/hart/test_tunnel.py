"""The console over the loop, with lost replies and muddled hosts."""

import json
import zlib

import pytest

from host_tests.firmware.hart.fakes import Unit
from host_tests.firmware.hart.wire import Master


@pytest.fixture
def unit():
    return Unit()


@pytest.fixture
def master(unit):
    return Master(unit.exchange)


def test_two_full_tables_go_in_and_come_out_though_every_request_is_repeated(unit):
    def twice(frame):
        unit.exchange(frame)
        return unit.exchange(frame)

    master = Master(twice)
    table = [[100.125 + 3 * n, -50.5 + 7 * n] for n in range(64)]
    words = [f"sensor{n}.type=table-ohm sensor{n}.table={json.dumps(table)}" for n in (1, 2)]
    assert master.console('set tag="Öl 5 €" ' + " ".join(words))["ok"]
    stored = master.console("get")["settings"]
    assert (stored["sensor1.table"], stored["sensor2.table"], stored["tag"]) == (table, table, "Öl 5 €")
    assert unit.device.changes == 1


def test_repeated_fetch_does_not_run_the_line_again(unit, master):
    assert master.console("lock secret")["ok"]
    assert json.loads(master.fetch(b"lock secret").data[1:])["ok"]
    assert unit.flash.writes == 1


def test_one_bad_value_refuses_the_whole_line_with_the_consoles_words(unit, master):
    assert "NE 43" in master.console("set output.upper=200 output.alarm_high_ma=20.8")["error"]
    assert unit.device.changes == 0


@pytest.mark.parametrize("line", ["service", '  "SERVICE"'])
def test_service_is_refused_and_restart_is_not(unit, master, line):
    assert "USB" in master.console(line)["error"]
    assert unit.device.leaving is None
    assert master.console("restart")["ok"]
    assert unit.device.leaving == "restart"


def test_line_that_another_host_has_muddled_is_not_run(unit, master):
    master.stage(b"set output.upper=200")
    master.stage(b"set output.upper=300")
    assert master.fetch(b"set output.upper=200").code == 9
    unit.idle(1000)
    assert unit.device.changes == 0


def test_each_master_has_its_own_line(master):
    master.stage(b"get unit")
    assert master.other().console("get filter")["settings"] == {"filter": "normal"}
    assert master.fetch(b"get unit").data == b'\0{"ok":true,"settings":{"unit":"C"}}'


@pytest.mark.parametrize(
    ("command", "data", "code"),
    [
        (133, b"\0\x09x", 9),
        (133, b"\0\x04tag!", 9),
        (133, b"\0\x08\nrestart", 2),
        (133, b"\x20\0x", 3),
        (134, zlib.crc32(b"get unit").to_bytes(4) + (200).to_bytes(3), 9),
        (134, bytes(6), 5),
    ],
)
def test_wrong_step_is_refused_and_spares_the_line(master, command, data, code):
    master.stage(b"get unit")
    assert master.send(command, data).code == code
    assert master.fetch(b"get unit").code == 0


def test_blank_line_and_forgotten_line_are_not_staged_lines(unit, master):
    master.stage(b"  ")
    assert master.fetch(b"  ").code == 9
    master.stage(b"restart")
    unit.idle(31000)
    assert master.fetch(b"restart").code == 9

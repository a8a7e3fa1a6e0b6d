import errno
import json
import os
import threading
from contextlib import contextmanager

import pytest
import serial
from click.testing import CliRunner

from headtx_tools.bench.serve import Port
from headtx_tools.cli import main
from headtx_tools.client import PortError, Transmitter
from host_tests.tools.served import eventually, served


@pytest.fixture(scope="module")
def port():
    with served() as (_, name):
        yield name


def headtx(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False, env={"HEADTX_PORT": None})


@contextmanager
def device(answer):
    """A port on which `answer` gives the bytes to send for each line that arrives."""
    fake, stop = Port(), threading.Event()

    def serve():
        pending = b""
        while not stop.wait(0.005):
            *lines, pending = (pending + fake.read(4096)).split(b"\n")
            for line in lines:
                fake.write(answer(line.lstrip(b"\x15")))

    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield fake.name
    finally:
        stop.set()
        thread.join()
        fake.close()


def as_headtx(line):
    reply = {"ok": False, "error": line.decode()} if line.startswith(b"sync") else {"ok": True, "for": line.decode()}
    return json.dumps({**reply, "product": "headtx"}).encode() + b"\r\n"


def test_the_default_bench_reads_healthy_in_words_and_as_json(port):
    eventually(lambda: json.loads(headtx("--port", port, "--json", "read").stdout)["status"] == "OK")
    rows = dict(line.split(maxsplit=1) for line in headtx("read", "--port", port).stdout.splitlines())
    assert rows["status"] == "OK"
    assert float(rows["value"].split(" °C")[0]) == pytest.approx(25, abs=0.3)
    assert float(rows["loop"].removesuffix(" mA")) == pytest.approx(8, abs=0.05)


@pytest.mark.parametrize("tag", ["TT 101", 'a" unit="F', "a\\", "x unit=F", "[b]'é°", "", "sync00000001"])
def test_a_value_arrives_as_typed_and_changes_nothing_else(port, tag):
    assert headtx("--port", port, "set", f"tag={tag}").exit_code == 0
    settings = json.loads(headtx("--port", port, "get", "--json").stdout)["settings"]
    assert (settings["tag"], settings["unit"]) == (tag, "C")


def test_get_prints_one_setting(port):
    assert headtx("--port", port, "get", "Sensor1.Type").stdout == 'sensor1.type = "Pt100"\n'


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["set", "tag=a\nset unit=F"], "cannot hold the character"),
        (["set", "tag=a\x03set unit=F"], "cannot hold the character"),
        (["set", "unit=F", "tag x=a"], "not the name of a setting"),
        (["get", "tag\rset unit=F"], "not the name of a setting"),
        (["set", "unit", "=", "F"], "not NAME=VALUE"),
        (["set", "unit=K", "UNIT=F"], "given twice"),
        (["set", "unit=F", "tag=" + "x" * 9000], "8192"),
        (["set", "unit=F", "output.damping=500"], "output.damping: 500"),
        (["get", "output.uper"], "output.upper"),
    ],
)
def test_bad_input_exits_2_and_changes_nothing(port, arguments, message):
    outcome = headtx("--port", port, *arguments)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr
    assert headtx("--port", port, "get", "unit").stdout == 'unit = "C"\n'


def test_with_json_a_refusal_is_printed_too(port):
    outcome = headtx("--port", port, "--json", "set", "unit=X")
    reply = json.loads(outcome.stdout)
    assert (outcome.exit_code, reply["ok"]) == (2, False)
    assert reply["error"] in outcome.stderr


def test_what_a_person_left_behind_is_neither_run_nor_mistaken_for_the_reply(port):
    with serial.Serial(port) as terminal:
        terminal.write(b"echo on\rinfo\rget\rset unit=F")
    with Transmitter(port) as transmitter:
        assert transmitter.get("unit")["settings"] == {"unit": "C"}
        transmitter.ask("echo off")


def test_a_busy_port_is_reported(port):
    with Transmitter(port):
        outcome = headtx("--port", port, "read")
    assert outcome.exit_code == 2
    assert "busy" in outcome.stderr


@pytest.mark.parametrize(
    ("name", "message"),
    [("missing", "no such port"), ("file", "not a serial port"), ("nope://x", "cannot open")],
)
def test_a_bad_port_exits_2_with_the_cause(tmp_path, monkeypatch, name, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    outcome = headtx("--port", name, "read")
    assert outcome.exit_code == 2
    assert message in outcome.stderr


def test_a_forbidden_port_names_the_group_to_join(monkeypatch):
    def refuse(*_):  # file modes would not stop a test that runs as root
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)
        with pytest.raises(PortError, match="dialout"):
            Transmitter("forbidden")


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda line: b"", "silent"),
        (lambda line: b"$GPGGA,123519\r\n", "not as a headtx"),
        (lambda line: line + b"\r\nNameError\r\n>>> ", "MicroPython prompt"),
        (lambda line: as_headtx(line).replace(b"headtx", b"other"), "not as a headtx"),
    ],
)
def test_a_port_with_something_else_on_it_is_named_for_what_it_is(answer, message):
    with device(answer) as name, pytest.raises(PortError, match=message):
        Transmitter(name, timeout=1)


def test_a_late_reply_is_not_taken_for_the_next_one():
    held = []

    def answer(line):
        held.append(as_headtx(line))
        return b"" if line == b"slow" else b"".join(held.pop(0) for _ in range(len(held)))

    with device(answer) as name, Transmitter(name, timeout=1) as transmitter:
        with pytest.raises(PortError, match="did not answer"):
            transmitter.ask("slow")
        assert transmitter.read()["for"] == "read"


def test_a_board_that_loses_the_first_line_while_it_restarts_is_still_reached():
    lines = []

    def answer(line):
        lines.append(line)
        return as_headtx(line) if len(lines) > 1 else b"rst:0x1 (POWERON_RESET)\r\n"

    with device(answer) as name, Transmitter(name) as transmitter:
        assert transmitter.read()["for"] == "read"


def test_a_port_that_vanishes_is_reported():
    with served() as (process, name), Transmitter(name) as transmitter:
        process.terminate()
        process.wait()
        with pytest.raises(PortError, match="went away"):
            transmitter.read()

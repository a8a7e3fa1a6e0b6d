"""The client on pseudo-terminals, in real time. The commands are tested in virtual time, beside this."""

import errno
import json
import os
import threading
import tomllib
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
import serial
from click.testing import CliRunner

from headtx_tools.bench.serve import Port
from headtx_tools.cli import main
from headtx_tools.client import PortError, Transmitter, discovery
from headtx_tools.transport import serial_link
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


def test_a_settings_file_goes_through_a_real_port_in_one_line(port, tmp_path):
    table = [[100 + n * 3.00000001, n * 7.00000001] for n in range(64)]
    (tmp_path / "a.toml").write_text(f"sensor1.table = {table}\nsensor2.table = {table}")
    assert headtx("--port", port, "apply", str(tmp_path / "a.toml")).exit_code == 0
    settings = tomllib.loads(headtx("--port", port, "export").stdout)
    assert settings["sensor1"]["table"] == settings["sensor2"]["table"] == table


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


def test_a_reply_that_keeps_arriving_may_take_longer_than_the_timeout(monkeypatch):
    now, reply = [0.0], [b'{"ok":true,"text":"', *[b"x"] * 50, b'"}\r\n']

    def read(size):
        now[0] += 0.5
        return reply.pop(0)

    with device(as_headtx) as name, Transmitter(name) as transmitter:
        monkeypatch.setattr(serial_link, "time", SimpleNamespace(monotonic=lambda: now[0]))
        monkeypatch.setattr(serial.Serial, "read", lambda _, size: read(size))
        assert transmitter.schema()["text"] == "x" * 50
    assert now[0] > serial_link.TIMEOUT


def test_a_scan_tells_a_transmitter_from_a_busy_port(monkeypatch):
    with device(as_headtx) as free, device(as_headtx) as busy, Transmitter(busy):
        made_up = [SimpleNamespace(device=name, vid=0x2E8A, pid=5) for name in (free, busy)]
        monkeypatch.setattr(discovery.list_ports, "comports", lambda: made_up)
        found = {one.port: one for one in discovery.scan()}
    assert found[free].info["product"] == "headtx"
    assert "busy" in str(found[busy].problem)


class Esp32OnWindows:
    """The DevKitC holds its chip in reset while RTS is asserted and DTR is not. Windows drops DTR first on closing."""

    def __init__(self):
        vars(self).update(rts=True, dtr=True, was_reset=False, closed=False)

    def __setattr__(self, name, value):
        vars(self)[name] = value
        vars(self)["was_reset"] |= self.rts and not self.dtr

    def open(self):
        pass

    def close(self):
        self.dtr = False
        self.rts = False
        self.closed = True


def test_closing_the_port_does_not_reset_an_esp32(monkeypatch):
    board = Esp32OnWindows()
    monkeypatch.setattr(serial, "serial_for_url", lambda *arguments, **options: board)
    serial_link.SerialLink("COM3").close()
    assert (board.closed, board.was_reset) == (True, False)

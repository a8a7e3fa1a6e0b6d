import sys
from types import SimpleNamespace

import pytest

from headtx_tools.client import BenchLink, PortError
from headtx_tools.transport.link import CannotOpen
from host_tests.tools.plugged import as_json, plug, refused, succeeds, with_id

CH340, FTDI = (0x1A86, 0x7523), (0x0403, 0x6001)


def raising(error):
    def open_link():
        raise error

    return open_link


def untouchable():
    pytest.fail("the port was opened")


def test_the_only_transmitter_is_found_among_other_ports(board, monkeypatch):
    ports = {"gadget": raising(PortError("gadget is silent")), "modem": untouchable, "ttyA": board({"tag": "one"})}
    plug(monkeypatch, ports | {"builtin": untouchable}, {"gadget": CH340, "modem": FTDI, "builtin": (None, None)})
    assert as_json("read")["tag"] == "one"
    assert succeeds("list").splitlines()[-1] == "gadget is silent"


def test_of_several_one_must_be_chosen(board, monkeypatch):
    plug(monkeypatch, {"ttyA": board({"tag": "one"}), "ttyB": with_id(board({"tag": "two"}), "b0b0", "ttyB")})
    assert "several boards (ttyA, ttyB)" in refused("set", "unit=F")
    assert [line.split()[:3] for line in succeeds("list").splitlines()[1:]] == [
        ["ttyA", "one", "pico"],
        ["ttyB", "two", "pico"],
    ]
    assert as_json("list")["boards"][1]["info"]["id"] == "b0b0"
    assert "two" in succeeds("get", "tag", env={"HEADTX_PORT": "ttyB"})
    assert "one" in succeeds("get", "tag", "--port", "ttyA", env={"HEADTX_PORT": "ttyB"})
    assert "only `apply`" in refused("--port", "ttyA", "set", "unit=F", "--port", "ttyB")


def test_a_busy_board_is_not_passed_over_for_its_neighbour(board, monkeypatch):
    plug(monkeypatch, {"ttyA": raising(CannotOpen("busy")), "ttyB": board()})
    assert "several boards" in refused("set", "unit=F")


def test_no_board_gets_the_remedy(monkeypatch):
    plug(monkeypatch, {})
    assert "USB cable that carries data" in refused("read")
    assert "No transmitter" in succeeds("list")


def test_options_that_leave_the_transmitter_in_doubt_are_refused(monkeypatch):
    plug(monkeypatch, {"ttyA": untouchable})
    assert "--port is empty" in refused("--port", "", "read")
    assert "--modem is empty" in refused("--modem", "", "read")
    assert "give one of them" in refused("--modem", "m", "read", "--port", "ttyA")
    assert "--modem too" in refused("--address", 3, "read")


def test_a_modem_goes_before_the_environments_port(board, monkeypatch):
    bench, asked = board({"tag": "far"}), []
    plug(monkeypatch, {"ttyA": untouchable})
    fake = SimpleNamespace(HartLink=lambda *arguments: asked.append(arguments) or BenchLink(bench))
    monkeypatch.setitem(sys.modules, "headtx_tools.hart.link", fake)
    assert "far" in succeeds("--modem", "m", "--address", 3, "get", "tag", env={"HEADTX_PORT": "ttyA"})
    assert asked == [("m", 3)]

"""Which port `headtx flash` takes. install/test_upgrade.py has what it then does."""

import pytest

from headtx_tools.commands import flash
from host_tests.tools.plugged import plug, refused, succeeds

FTDI = (0x0403, 0x6001)


@pytest.fixture
def upgraded(monkeypatch):
    """The ports that were handed to the upgrade."""
    ports = []
    monkeypatch.setattr(flash, "upgrade", lambda port, *_, **__: ports.append(port) or {})
    monkeypatch.setattr(flash, "compile_tree", lambda *_: {})
    return ports


def test_the_only_board_needs_no_port(monkeypatch, upgraded):
    plug(monkeypatch, {"modem": None, "ttyA": None}, {"modem": FTDI})
    assert "ttyA" in succeeds("flash")
    assert upgraded == ["ttyA"]


def test_of_several_boards_one_must_be_named(monkeypatch, upgraded):
    plug(monkeypatch, {"ttyA": None, "ttyB": None})
    assert "several boards (ttyA, ttyB); choose one with --port" in refused("flash")
    succeeds("flash", "--port", "ttyB")
    succeeds("--port", "ttyA", "flash")
    succeeds("flash", env={"HEADTX_PORT": "ttyB"})
    assert upgraded == ["ttyB", "ttyA", "ttyB"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--modem", "ttyB", "flash"], "leave out --modem"),
        (["flash", "--port", ""], "--port is empty"),
        (["--port", "ttyA", "flash", "--port", "ttyB"], "keep one"),
    ],
)
def test_the_only_board_is_left_alone_if_another_may_be_meant(monkeypatch, upgraded, arguments, message):
    plug(monkeypatch, {"ttyA": None})
    assert message in refused(*arguments)
    assert upgraded == []


def test_no_board_gets_the_remedy(monkeypatch):
    plug(monkeypatch, {})
    assert "no port until it has MicroPython" in refused("flash")


def test_a_missing_port_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(flash, "compile_tree", lambda *_: {})
    assert "there is no such port" in refused("flash", "--port", tmp_path / "absent")

"""The very UF2 of `headtx build`, copied over an earlier installation. A start is slow, so the tests share one run."""

import random
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from headtx.settings import record
from headtx.settings.values import Settings
from headtx_tools.bench.world import Ramp
from headtx_tools.cli import main
from headtx_tools.install.console import Console
from headtx_tools.install.remote import connect
from host_tests.kit import STARTED, is_alarm, ma_for, value_of
from host_tests.rp2040.boot_rom import copy_to_drive
from host_tests.rp2040.cable import plugged
from host_tests.rp2040.running import Board, flash_with

pytestmark = pytest.mark.rp2040


def warm_by_a_kelvin(board, celsius, seconds):
    """The temperatures that the loop showed meanwhile."""
    began = board.pico.now
    board.change(value=Ramp(celsius, celsius + 1, began, began + seconds))
    board.wait(seconds)
    return [value_of(ma) for ma in board.currents_since(began)]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    seen, output = SimpleNamespace(), tmp_path_factory.mktemp("build")
    seen.said = CliRunner().invoke(main, ["build", "--output", str(output)]).output
    used = flash_with({"main.py": b""}, {record.FILE: record.encode(Settings().changed({"output.upper": "200"}))})
    flash, restarts = copy_to_drive((output / "headtx-pico.uf2").read_bytes(), used)
    assert restarts
    board = seen.board = Board(flash, celsius=60)
    pico = board.pico

    pico.send(b"\x03\x03")  # arrives as soon as the port exists
    seen.started, seen.first_ma = board.wait_for_a_value(), board.loop_ma

    pico.send(b"\x03\x04\x01\x02\r\x03" + random.Random(1).randbytes(300))
    seen.under_junk = warm_by_a_kelvin(board, 60, 1.0)

    pico.set_usb("stalled")
    pico.send(b"\x03schema\n")
    seen.under_stall = warm_by_a_kelvin(board, 61, 1.5)
    pico.set_usb("unplugged")
    board.wait(0.05)
    pico.set_usb("reading")

    broken = pico.now
    board.change(open=frozenset({3}))
    board.wait_for(lambda: is_alarm(board.loop_ma), 2)
    seen.alarm_delay, seen.while_broken = board.hardware.trace[-1][0] - broken, board.currents_since(broken)

    with plugged(pico) as port, connect(port, 120) as remote:
        console = Console(remote.serial, 120)
        seen.info = console.running_firmware()
        console.stop_firmware()
    seen.in_service = pico.now
    board.wait(60)
    return seen


def test_the_first_valid_current_comes_within_2_5_s(run):
    print(f"first valid current after {run.started:.3f} s")
    assert run.started <= STARTED


def test_the_uf2_wipes_the_settings_and_says_so(run):
    assert run.first_ma == pytest.approx(ma_for(60, upper=100), abs=0.005)
    assert "ERASES the settings" in run.said


@pytest.mark.parametrize(("trouble", "celsius"), [("under_junk", 60), ("under_stall", 61)])
def test_the_loop_follows_the_sensor_under_junk_and_with_a_stalled_host(run, trouble, celsius):
    shown = getattr(run, trouble)
    print(f"{trouble}: {len(shown) - 1} updates")
    assert len(shown) > 3
    assert shown == sorted(shown)
    assert celsius - 0.7 < shown[0] < shown[-1] - 0.4
    assert shown[-1] < celsius + 1.05


def test_a_broken_lead_alarms_within_a_second_with_no_wrong_value_before(run):
    print(f"alarm after {run.alarm_delay:.3f} s")
    *before, last = run.while_broken
    assert run.alarm_delay < 1
    assert last == pytest.approx(22, abs=0.001)
    assert all(61.3 < value_of(ma) < 62.05 for ma in before)


def test_service_leaves_the_loop_at_alarm_with_no_watchdog(run):
    assert run.info["board"] == "pico"
    assert max(run.board.currents_since(run.in_service)) <= 3.6
    assert run.board.pico.restarts == []


def test_the_chips_are_used_as_their_data_sheets_allow(run):
    assert run.board.hardware.violations == []

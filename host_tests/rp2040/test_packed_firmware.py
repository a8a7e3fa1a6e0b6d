"""The very UF2 of `headtx build`, copied over an earlier installation. A start is slow, so one serves every step."""

import random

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


def follows_a_kelvin(board, celsius, seconds):
    began = board.pico.now
    board.change(value=Ramp(celsius, celsius + 1, began, began + seconds))
    board.wait(seconds)
    shown = [value_of(ma) for ma in board.currents_since(began)]
    assert len(shown) > 6 * seconds
    assert shown == sorted(shown)
    assert celsius - 0.7 < shown[0] < shown[-1] - 0.4
    assert shown[-1] < celsius + 1.05


def starts_with_the_default_settings_despite_ctrl_c(board):
    board.pico.send(b"\x03\x03")  # arrives as soon as the port exists
    assert board.wait_for_a_value() <= STARTED
    assert board.loop_ma == pytest.approx(ma_for(60, upper=100), abs=0.005)


def measures_under_junk_and_with_a_stalled_host(board):
    pico = board.pico
    board.wait(0.6)  # the first background checks calibrate their ranges
    pico.send(b"\x03\x04\x01\x02\r\x03" + random.Random(1).randbytes(300))
    follows_a_kelvin(board, 60, 1.0)
    pico.set_usb("stalled")
    pico.send(b"\x03help\n")
    follows_a_kelvin(board, 61, 1.5)
    pico.set_usb("unplugged")
    board.wait(0.05)
    pico.set_usb("reading")


def alarms_for_a_broken_lead_with_no_wrong_value_before(board):
    broken = board.pico.now
    board.change(open=frozenset({3}))
    board.wait_for(lambda: is_alarm(board.loop_ma), 1)
    *before, last = board.currents_since(broken)
    assert last == pytest.approx(22, abs=0.001)
    assert all(61.3 < value_of(ma) < 62.05 for ma in before)


def stays_at_the_low_alarm_in_service(board):
    with plugged(board.pico) as port, connect(port, 120) as remote:
        console = Console(remote.serial, 120)
        assert console.running_firmware()["board"] == "pico"
        console.stop_firmware()
    in_service = board.pico.now
    board.wait(60)
    assert max(board.currents_since(in_service)) <= 3.6


def test_the_uf2_replaces_an_installation_and_works_from_power_on_to_service(tmp_path):
    assert "ERASES the settings" in CliRunner().invoke(main, ["build", "--output", str(tmp_path)]).output
    used = flash_with({"main.py": b""}, {record.FILE: record.encode(Settings().changed({"output.upper": "200"}))})
    flash, restarts = copy_to_drive((tmp_path / "headtx-pico.uf2").read_bytes(), used)
    assert restarts
    board = Board(flash, celsius=60)

    starts_with_the_default_settings_despite_ctrl_c(board)
    measures_under_junk_and_with_a_stalled_host(board)
    alarms_for_a_broken_lead_with_no_wrong_value_before(board)
    stays_at_the_low_alarm_in_service(board)
    assert board.pico.restarts == []
    assert board.hardware.violations == []

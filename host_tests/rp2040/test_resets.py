"""The firmware on the image through hangs, power cuts and Ctrl-C at start-up."""

from types import SimpleNamespace

import pytest

from headtx.settings import record
from headtx.settings.values import Settings
from headtx_tools import payload
from headtx_tools.install import pico_flash
from host_tests.kit import bench, is_alarm, ma_for, session, value_of
from host_tests.rp2040.running import Board, flash_with

pytestmark = pytest.mark.rp2040

OLD = {"sensor1.type": "K", "output.upper": 1000, "tag": "old"}
NEW = {"sensor1.type": "K", "output.upper": 500, "tag": "new"}
SAVE = "set output.upper=500 tag=new"


def thermocouple_board(flash=None):
    settings = Settings().changed({name: str(value) for name, value in OLD.items()})
    flash = flash or flash_with(payload.sources("pico"), {record.FILE: record.encode(settings)})
    return Board(flash, celsius=400, kind="K")


def age(settings):
    return {tuple(OLD.values()): "old", tuple(NEW.values()): "new"}[tuple(settings[name] for name in OLD)]


def cuts_of_a_save(board):
    """The flash as a power cut would leave it: in the middle of each operation, and after the last."""
    pico, cuts = board.pico, []
    first, heard = len(pico.flash_writes), bytearray()
    pico.send(SAVE.encode() + b"\n")
    deadline = pico.now + 3
    while not heard.endswith(b"}\r\n"):
        assert pico.now < deadline
        assert pico.restarts == [], board.state()
        board.wait(0.0001)
        heard += pico.receive()
        if len(pico.flash_writes) > first + len(cuts):
            began, what = pico.flash_writes[first + len(cuts)]
            pico.run_until(began + (0.0225 if what.startswith("erase") else 0.0002))
            cuts.append(pico.flash())
    assert heard.startswith(b'{"ok":true')
    return [*cuts, pico.flash()]


@pytest.fixture(scope="module")
def run():
    seen, board = SimpleNamespace(), thermocouple_board()
    seen.board, seen.started, seen.first_ma = board, board.wait_for_a_value(), board.loop_ma
    seen.cuts = cuts_of_a_save(board)
    board.wait(0.5)
    seen.hung, seen.through_the_save = board.pico.now, board.currents_since(seen.started)
    board.pico.upset("hang")
    board.wait_for(lambda: is_alarm(board.loop_ma), 3)
    seen.alarmed = board.hardware.trace[-1][0]
    board.wait_for(lambda: board.pico.restarts, 3)
    board.wait(0.25)
    return seen


def test_a_thermocouple_reads_right_and_a_save_does_not_disturb_it(run):
    print(f"first valid current after {run.started:.3f} s")
    assert value_of(run.first_ma, upper=1000) == pytest.approx(400, abs=0.1)
    assert {round(ma, 2) for ma in run.through_the_save} == {ma_for(400, upper=1000), ma_for(400, upper=500)}


def test_a_hang_alarms_within_1_5_s_and_the_watchdog_resets_the_board(run):
    [(reset, cause)] = run.board.pico.restarts
    print(f"alarm after {run.alarmed - run.hung:.3f} s, reset after {reset - run.hung:.3f} s")
    assert run.alarmed - run.hung < 1.5
    assert cause == "watchdog"
    assert all(map(is_alarm, run.board.currents_since(run.alarmed)))


def test_a_cut_at_each_flash_operation_of_a_save_leaves_files_with_the_old_or_the_new_settings(run):
    ages = []
    for flash in run.cuts:
        with session({}, {}, files={record.FILE: pico_flash.read_files(flash)[record.FILE]}) as restarted:
            ages.append(age(restarted.ask("get")["settings"]))
    print(ages)
    assert len(ages) > 3
    assert (ages[0], ages[-1]) == ("old", "new")
    assert ages == sorted(ages, reverse=True)


@pytest.mark.long
def test_the_image_itself_starts_after_each_such_cut_and_saves_again(run):
    for flash in run.cuts:
        board = thermocouple_board(flash)
        board.wait_for_a_value()
        settings = {name: board.ask(f"get {name}")["settings"][name] for name in OLD}
        print(age(settings))
        assert value_of(board.loop_ma, upper=settings["output.upper"]) == pytest.approx(400, abs=0.1)
        assert "memory" not in board.ask("read")["diagnostics"]
        assert board.ask("set tag=again")["ok"]
        assert record.decode(board.pico.files()[record.FILE])[0]["tag"] == "again"


@pytest.mark.long
def test_a_scenario_runs_on_the_image_and_the_firmware_comes_back_from_a_hang():
    events = [(4, {"cpu": "hang"}), (10, {"console": "info"})]
    result = bench(10, {}, {"sensor1.celsius": 60}, events, runtime="rp2040")
    assert [cause for _, cause in result.restarts] == ["watchdog"]
    assert result.replies[0]["restart"] == "watchdog"
    assert all(is_alarm(ma) or abs(value_of(ma) - 60) < 0.05 for ma in result.currents(0, 10))
    assert value_of(result.current(10)) == pytest.approx(60, abs=0.05)


def soft_reboot_under_ctrl_c(files):
    """Ctrl-C every 0.1 ms. Only a soft reboot has the port open before main.py's first line."""
    sources = payload.sources("pico")
    main = sources.pop("main.py")
    board = Board(flash_with(sources, {"later": main, **files}))
    board.pico.send(b"import os; os.rename('later', 'main.py')\r\x04")
    board.wait_for(lambda: b"soft reboot" in board.pico.receive(), 0.3, step=0.001)
    for _ in range(500):
        board.pico.send(b"\x03")
        board.wait(0.0001)
    return board


def test_ctrl_c_does_not_stop_the_start():
    board = soft_reboot_under_ctrl_c({})
    board.wait_for(lambda: board.loop_ma > 3.4, 1)  # from 3.2 mA: the firmware has taken the DAC over
    assert b"KeyboardInterrupt" not in board.pico.receive()


def test_ctrl_c_in_a_boot_py_stops_the_start_with_the_loop_at_alarm():
    board = soft_reboot_under_ctrl_c({"boot.py": b"for _ in range(100): pass"})
    board.wait(10)
    assert b"KeyboardInterrupt" in board.pico.receive()
    assert all(map(is_alarm, board.currents_since(0)))

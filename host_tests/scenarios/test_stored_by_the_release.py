"""Settings that the first release stored, including some that it could not open again."""

import pytest

from headtx.settings.table import SETTINGS
from headtx.storage import envelope
from host_tests.kit import DATA, STARTED, bench, is_alarm, loop_ma, ma_for, platinum, reading, session, wait

WARM = {"sensor1.celsius": 50}
MARK = {"headtx/lazy.mpy": b"M"}  # a module that only that release had
LOG = {"events0.log": (DATA / "formats" / "flash-1" / "events0.log").read_bytes()}
KEPT = {"tag": "Kiln 4", "output.upper": "200", "output.alarm": "low"}


def stored(texts):
    """Unchecked."""
    defaults = {row.name: row.default for row in SETTINGS if row.name != "output.return_within"}
    return {"settings.dat": envelope.seal_json("settings", 1, {"changes": 3, "settings": defaults | texts})}


@pytest.mark.parametrize("board", ["pico", "esp32"])
@pytest.mark.parametrize("points", ["[[0,0],[1000,0.05]]", "[[-900,-0.01],[1500,0.01]]"])
def test_table_that_stopped_the_release_is_refused(points, board):
    line = f"set sensor1.type=table-mV sensor1.junction=fixed sensor1.table={points}"
    result = bench(5, {}, WARM, [(2.5, {"console": line})], board=board)
    assert "sensor1" in result.replies[0]["error"]
    assert result.restarts == []
    assert result.current(5) == pytest.approx(12, abs=0.005)


@pytest.mark.parametrize("runtime", ["cpython", pytest.param("micropython", marks=pytest.mark.long)])
def test_unusable_settings_are_kept_and_alarm_until_the_one_is_corrected(runtime):
    unusable = {"sensor1.type": "table-mV", "sensor1.junction": "fixed", "sensor1.table": "[[0,0],[1000,0.05]]"}
    files = stored(KEPT | unusable)
    with session({}, WARM, runtime, files=files) as bench_:
        now = bench_.ask("read")
        assert (now["status"], now["diagnostics"]) == ("F", ["settings"])
        assert "sensor1" in now["details"]["settings"]
        kept = bench_.ask("get")["settings"]
        assert (kept["tag"], kept["output.upper"], kept["sensor1.table"]) == ("Kiln 4", 200, [[0, 0], [1000, 0.05]])
        for line in ("info", "schema", "wiring", "extremes", "log", "detect", "calibrate sensor1 50", "baseline 1"):
            assert "from" not in bench_.ask(line), line
        assert "sensor1" in bench_.ask("set output.damping=1")["error"]
        assert all(is_alarm(ma) for _, ma in bench_.hardware.trace)
        assert bench_.runtime.files()["settings.dat"] == files["settings.dat"]
        assert bench_.ask("set sensor1.type=Pt100")["ok"]
        wait(bench_, STARTED)
        assert loop_ma(bench_) == pytest.approx(8, abs=0.005)
        assert bench_.runtime.restarts == []


@pytest.mark.each_board
@pytest.mark.parametrize("unit", ["F", "K", "R"])
def test_change_of_unit_with_a_change_of_quantity_keeps_every_setting(unit):
    line = f"set sensor1.type=ohm unit={unit} output.lower=100 output.upper=140 tag=kept"
    events = [(2, {"console": line}), (2.5, {"console": "get"}), (3, {"power": "cycle"}), (5.5, {"console": "get"})]
    result = bench(5.5, {}, WARM, events)
    assert result.replies[1]["settings"]["unit"] == unit
    assert result.replies[2] == result.replies[1]
    assert result.current(5.5) == pytest.approx(ma_for(platinum(50), 100, 140), abs=0.01)


def test_pico_mini_opens_the_file_that_a_change_of_unit_left():
    texts = {"unit": "F", "sensor1.type": "ohm", "output.lower": "100", "output.upper": "140"}
    texts |= {"range_switch.threshold": "100", "range_switch.hysteresis": "2", "sensor2.junction_temperature": "32"}
    result = bench(3, {}, WARM, board="pico-mini", files=stored(texts))
    assert reading(result, 3)["status"] == "OK"
    assert result.current(3) == pytest.approx(ma_for(platinum(50), 100, 140), abs=0.01)


@pytest.mark.each_board
def test_configured_board_keeps_its_settings_and_alarms_if_they_vanish_later():
    files = stored(KEPT) | LOG | MARK
    upgraded = bench(3, {}, WARM, files=files)
    assert upgraded.current(3) == pytest.approx(8, abs=0.005)
    assert upgraded.files["settings.dat"] == files["settings.dat"]

    result = bench(3, {}, WARM, files={name: data for name, data in upgraded.files.items() if name != "settings.dat"})
    assert all(is_alarm(ma) for ma in result.currents(0, 3))
    assert reading(result, 3)["diagnostics"] == ["memory"]


def test_damaged_settings_are_not_taken_for_a_board_that_was_never_configured():
    result = bench(3, {}, WARM, files={"settings.dat": b""} | LOG | MARK)
    assert all(is_alarm(ma) for ma in result.currents(0, 3))
    assert reading(result, 3)["diagnostics"] == ["memory"]

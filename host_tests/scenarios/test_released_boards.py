"""A `board.py` copied from the first release runs today's firmware."""

import struct

import pytest

from headtx_tools import payload
from host_tests.firmware.display.reading import read
from host_tests.firmware.hart.loop import Loop
from host_tests.firmware.hart.wire import Master
from host_tests.kit import DATA, is_alarm, loop_ma, session, wait


@pytest.mark.parametrize(("board", "full"), [("pico", True), ("esp32", True), ("pico-mini", False)])
def test_it_measures_shows_answers_and_alarms(board, full):
    sources = payload.sources(board) | {"board.py": (DATA / "formats/boards-1" / board / "board.py").read_bytes()}
    world = {"sensor1.celsius": 75, "sensor2.celsius": 25} if full else {"sensor1.celsius": 50}
    settings = {"sensor2.type": "Pt100", "output.source": "average"} if full else {}
    with session(settings, world | {"display": "ok"}, board=board, sources=sources) as bench:
        wait(bench, 1)
        assert loop_ma(bench) == pytest.approx(12, abs=0.01)
        assert float(read(bench.display()).number) == pytest.approx(50, abs=0.06)
        assert [bench.ask(f"get {name}")["ok"] for name in ("sensor2", "hart", "output.min_volts")] == [full] * 3
        if full:
            assert struct.unpack(">ff", Master(Loop(bench).exchange).send(2).data) == pytest.approx((12, 50), abs=0.06)
            bench.apply({"sensor2.open": [1]})
        bench.apply({"sensor1.open": [1]})
        wait(bench, 2)
        assert is_alarm(loop_ma(bench))
        assert bench.hardware.violations == []

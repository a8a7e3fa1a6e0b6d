import json
import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from host_tests.kit import loop_ma, wait

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.mark.parametrize(
    ("world", "meter_error_ma", "failures"),
    [
        ({}, 0, []),
        ({"ohms": 138.7}, 0, ["reference"]),
        ({"open": [2]}, 0, ["all leads conduct", "status", "reference"]),
        ({}, 0.05, ["loop at 4 mA", "loop at 20 mA"]),
    ],
)
def test_the_production_test_passes_a_sound_board_only(board, monkeypatch, capsys, world, meter_error_ma, failures):
    bench = board({"unit": "F"}, {"sensor1": {"ohms": 138.51, "wires": 4, **world}})
    monkeypatch.setattr("sys.argv", ["production_test.py", str(EXAMPLES / "production.toml")])
    monkeypatch.setattr("sys.stdin", SimpleNamespace(readline=lambda: f"{loop_ma(bench) + meter_error_ma:.3f}\n"))
    with pytest.raises(SystemExit) as stopped:
        runpy.run_path(str(EXAMPLES / "production_test.py"), run_name="__main__")
    record = json.loads(capsys.readouterr().out)
    assert [check["name"] for check in record["checks"] if not check["passed"]] == failures
    assert stopped.value.code == (1 if failures else 0)
    wait(bench, 0.5)
    assert "loop_test" not in bench.ask("read")["diagnostics"]


def test_the_manuals_python_runs_and_prints_what_it_says(board, capsys):
    board()
    for code in re.findall(r"```python\n(.*?)```", (EXAMPLES.parent / "docs" / "python.md").read_text("utf-8"), re.S):
        exec(code, {})
    reading, details, change = capsys.readouterr().out.splitlines()
    assert (float(reading.removesuffix(" C OK")), change) == (pytest.approx(25, abs=0.01), "output.damping 0 5")
    assert details == "{'sensor1.open': 'lead 3'}"

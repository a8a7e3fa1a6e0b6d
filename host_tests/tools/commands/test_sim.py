import csv
import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from headtx_tools.cli import main

SCENARIO = """
duration = 5
ideal = true
[settings]
sensor1.wires = 4
output.upper = 200
[world]
sensor1.celsius = 100
[[at]]
t = 3
sensor1.open = [2]
console = "get output.upper"
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.toml").write_text(SCENARIO)


def sim(*arguments):
    return CliRunner().invoke(main, ["sim", *arguments], catch_exceptions=False)


@pytest.mark.parametrize("options", [[], ["--runtime", "micropython"], ["--board", "esp32"]])
def test_the_files_have_their_documented_formats(tmp_path, options):
    assert sim("case.toml", "--trace", "t.csv", "--csv", "s.csv", "--replies", "r.jsonl", *options).exit_code == 0

    header, *trace = csv.reader((tmp_path / "t.csv").read_text().splitlines())
    assert header == ["t", "loop_ma"]
    assert float(trace[0][0]) == 0
    assert float(trace[-1][1]) == pytest.approx(22, abs=0.01)

    lines = (tmp_path / "s.csv").read_text().splitlines()
    assert lines[0] == "t,loop_ma,pv,sensor1,sensor2,junction,status,diagnostics"
    rows = {float(row["t"]): row for row in csv.DictReader(lines)}
    assert list(rows) == [n / 2 for n in range(11)]
    assert [float(rows[2.5][name]) for name in ("loop_ma", "pv", "sensor1")] == pytest.approx([12, 100, 100], abs=0.05)
    assert (rows[2.5]["sensor2"], rows[2.5]["status"], rows[2.5]["diagnostics"]) == ("", "OK", "")
    assert (rows[5]["pv"], rows[5]["status"], rows[5]["diagnostics"]) == ("", "F", "sensor1.open")

    replies = [json.loads(line) for line in (tmp_path / "r.jsonl").read_text().splitlines()]
    assert replies == [{"ok": True, "settings": {"output.upper": 200}}]


def test_the_demonstration_draws_its_plot(tmp_path):
    outcome = sim("--plot", "demo.png")
    assert outcome.exit_code == 0
    assert "high alarm" in outcome.stdout
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")


def test_matplotlib_is_loaded_only_for_a_plot():
    code = "import sys, headtx_tools.cli as cli; cli.main(['sim', 'case.toml'], standalone_mode=False);"
    assert subprocess.run([sys.executable, "-c", code + "sys.exit('matplotlib' in sys.modules)"]).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.toml"], "missing.toml: cannot read it"),
        (["."], ".: cannot read it"),
        (["--csv", "no/such/folder.csv"], "--csv: cannot write"),
        (["--trace", "."], "--trace: cannot write"),
        (["--plot", "a.doc"], "use one of png"),
        (["--csv", "a", "--trace", "a"], "already in use"),
        (["case.toml", "--csv", "./case.toml"], "already in use for the scenario"),
        (["--serve", "--csv", "a"], "--csv needs a run that ends"),
        (["--runtime", "java"], "cpython"),
        (["--board", "uno"], "pico"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_run_or_written(tmp_path, arguments, message):
    (tmp_path / "old.jsonl").write_text("kept")
    outcome = sim(*arguments, *([] if "--serve" in arguments else ["--replies", "old.jsonl"]))
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"case.toml": SCENARIO, "old.jsonl": "kept"}

"""The commands on a board with one input, no modem, and no measure of the loop's voltage."""

import re
import tomllib
from pathlib import Path

import pytest

from host_tests import kit
from host_tests.tools.plugged import as_json, refused, succeeds

LACKING = re.compile(r"sensor2|input 2|\bhart\b|multidrop|drift|range_switch|backup|one_failed|min_volts", re.I)
ONE_INPUT, NO_MODEM = "this board has one input", "this board has no HART modem"
REFUSALS = [
    ("sensor2.type", "K", ONE_INPUT),
    ("output.source", "backup", ONE_INPUT),
    ("output.one_failed", "alarm", ONE_INPUT),
    ("sensor1.junction", "other", ONE_INPUT),
    ("drift.limit", "2", ONE_INPUT),
    ("range_switch.threshold", "300", ONE_INPUT),
    ("category.sensor2.open", "F", ONE_INPUT),
    ("hart.address", "3", NO_MODEM),
    ("hart.loop_current", "false", NO_MODEM),
    ("output.min_volts", "15", "this board cannot measure the loop's voltage"),
]


@pytest.fixture
def mini(board):
    return board({"sensor1.wires": 4}, board="pico-mini")


@pytest.mark.parametrize(("name", "value", "reason"), REFUSALS)
def test_what_it_cannot_serve_is_refused_with_the_reason_and_changes_nothing(mini, name, value, reason):
    before = mini.ask("get")
    Path("a.toml").write_text(f'output.upper = 50\n{name} = "{value}"')
    for arguments in (["set", "output.upper=50", f"{name}={value}"], ["apply", "a.toml"], ["diff", "a.toml"]):
        assert f"{name}: {reason}" in refused(*arguments), arguments
    assert mini.ask("get") == before


@pytest.mark.parametrize(
    ("command", "says"),
    [
        ("schema", "sensor1.type"),
        ("schema --diagnostics", "sensor1.open"),
        ("--json schema", '"choices": ["internal", "fixed"]'),
        ("get", "output.upper"),
        ("export", "[sensor1]"),
        ("detect", "headtx set sensor1.type=Pt100 sensor1.wires=4\n"),
        ("info", "on input 1"),
    ],
)
def test_it_is_not_offered(mini, command, says):
    printed = succeeds(*command.split())
    assert says in printed
    assert LACKING.findall(printed) == []


def test_export_factory_reset_and_apply_give_the_same_device(mini):
    succeeds("set", "tag=TT-7", "unit=F", "sensor1.lead_limit=20", "output.lower=32", "output.upper=122")
    assert mini.ask("calibrate load sensor1=[[25,26]]")["ok"]
    succeeds("export", "a.toml")
    succeeds("factory-reset")
    assert as_json("get", "unit")["settings"] == {"unit": "C"}
    succeeds("apply", "a.toml")
    kit.wait(mini, 2)
    assert kit.loop_ma(mini) == pytest.approx(4 + 16 * 26 / 50, abs=0.005)
    assert succeeds("export") == Path("a.toml").read_text(encoding="utf-8")
    assert tomllib.loads(succeeds("export"))["tag"] == "TT-7"


def test_a_larger_boards_export_fits_if_it_uses_one_input(board):
    board({"unit": "F", "output.upper": 400})
    succeeds("export", "pico.toml")
    board(board="pico-mini")
    assert "settings that this board lacks" in succeeds("apply", "pico.toml")
    assert as_json("get", "output.upper")["settings"] == {"output.upper": 400}

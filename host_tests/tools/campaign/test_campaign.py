import pytest

from headtx_tools.bench.scenario import parse
from headtx_tools.bench.session import run
from headtx_tools.campaign.rule import first_breach
from headtx_tools.campaign.run import failure
from host_tests.kit import altered

BOARDS = ["pico"] * 6 + ["pico-mini"] * 3 + ["esp32"]
CIRCUIT, GAUGE = "headtx/frontends/circuit.py", "headtx/frontends/gauge.py"
LOOP, SELECTOR = "headtx/outputs/loop.py", "headtx/process/selector.py"


@pytest.mark.parametrize("seed", range(100))
def test_current_is_right_or_an_alarm_and_comes_back(seed):
    report = failure(seed, BOARDS[seed % len(BOARDS)])
    assert report is None, report


@pytest.mark.parametrize("seed", [500162, 200147], ids=["noise must not end a short", "no line from before a break"])
def test_rare_ways_to_a_wrong_current(seed):
    report = failure(seed, "pico-mini")
    assert report is None, report


# (board, the first seed to try, the edit). The seed only saves time: the search goes on from there.
PLANTED = {
    "a probe left out": ("pico-mini", 9, (CIRCUIT, "in self._plan.checks:", "in ():")),
    "every conversion believed": (
        "pico-mini",
        8,
        (GAUGE, "yield from self._confirm(first, sample, tries)", "self.track.add(first)"),
    ),
    "registers not checked": ("pico", 74, ("headtx/drivers/ad7124.py", "if verify:", "if False:")),
    "the third lead not subtracted": ("pico", 2, ("headtx/frontends/acquisition.py", "-= lead.at(stamp)", "-= 0")),
    "a shorted thermocouple believed": (
        "pico",
        5,
        ("headtx/measure/thermocouple.py", "_SHORTED_MV = 2", "_SHORTED_MV = 0"),
    ),
    "a starved loop ignored": ("pico", 2, (LOOP, "not dac.starved", "True")),
    "a failed sensor's last value kept": (
        "pico",
        23,
        ("headtx/measure/validator.py", "(GOOD, HOLDING) else", "(GOOD, HOLDING, FAILED) else"),
    ),
    "an alarm that never ends": ("pico", 18, (LOOP, "self._strikes, self.fault = 0, None", "pass")),
    "no swap to the healthy sensor": ("pico", 0, (SELECTOR, '== "continue"', '== "never"')),
    "a mended sensor not compared": (
        "pico",
        23,
        ("headtx/process/probation.py", "not self._agrees(difference)", "False"),
    ),
}


@pytest.mark.parametrize("bug", PLANTED)
def test_rule_catches_a_planted_bug_with_a_scenario_that_repeats_it(bug):
    board, first, *edits = PLANTED[bug]
    sources = altered(*edits, board=board)
    report = next(filter(None, (failure(seed, board, sources) for seed in range(first, first + 300))))
    assert str(first_breach(run(parse(report), board=board, sources=sources), board)) in report.splitlines()[0]
    assert first_breach(run(parse(report), board=board), board) is None

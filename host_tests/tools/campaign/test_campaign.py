import pytest

from headtx_tools.bench.scenario import parse
from headtx_tools.bench.session import run
from headtx_tools.campaign.rule import first_breach
from headtx_tools.campaign.run import failure
from host_tests.kit import altered

BOARDS = ["pico"] * 6 + ["pico-mini"] * 3 + ["esp32"]
ADC, READER, INPUT = "headtx/drivers/ad7124.py", "headtx/measure/reader.py", "headtx/measure/input.py"


@pytest.mark.parametrize("seed", range(100))
def test_current_is_right_or_an_alarm_and_comes_back(seed):
    report = failure(seed, BOARDS[seed % len(BOARDS)])
    assert report is None, report


@pytest.mark.parametrize("seed", [1802, 1870])
def test_leads_that_begin_to_ramp_between_a_conversion_and_its_correction(seed):
    report = failure(seed, "pico")
    assert report is None, report


# (board, the first seed to try, the edits). The seed only saves time: the search goes on from there.
PLANTED = {
    "a probe left out": ("pico", 15, (READER, "in self.plan.checks:", "in ():")),
    "a probe left out, with no reference detector": ("pico-mini", 20, (READER, "in self.plan.checks:", "in ():")),
    "registers not checked": (
        "pico",
        69,
        (ADC, "        if verify:", "        if False:"),
        (ADC, "0x07FAFE", "0x07FAFC"),
    ),
    "the third lead not subtracted": ("pico", 0, (READER, "signal -= track.value", "pass")),
    "a starved loop ignored": ("pico", 3, ("headtx/process/loop.py", "not dac.starved", "True")),
    "a failed sensor's last value kept": (
        "pico",
        6,
        (INPUT, "kind, detail\n        self.interrupt()", "kind, detail\n        self._published = self._clock.now"),
    ),
    "an alarm that never ends": ("pico", 12, ("headtx/process/loop.py", "self._strikes, self.fault = 0, None", "pass")),
    "no swap to the healthy sensor": ("pico", 16, ("headtx/process/selector.py", '== "continue"', '== "never"')),
}


@pytest.mark.parametrize("bug", PLANTED)
def test_rule_catches_a_planted_bug_with_a_scenario_that_repeats_it(bug):
    board, first, *edits = PLANTED[bug]
    sources = altered(*edits, board=board)
    report = next(filter(None, (failure(seed, board, sources) for seed in range(first, first + 300))))
    assert str(first_breach(run(parse(report), board=board, sources=sources), board)) in report.splitlines()[0]
    assert first_breach(run(parse(report), board=board), board) is None

import pytest

from headtx_tools.bench.scenario import parse
from headtx_tools.bench.session import run
from headtx_tools.campaign.rule import first_breach
from headtx_tools.campaign.run import failure
from host_tests.kit import altered

FRONT_END, READER = "headtx/measure/ad7124_front_end.py", "headtx/measure/reader.py"


@pytest.mark.parametrize("seed", range(100))
def test_current_is_right_or_an_alarm_and_comes_back(seed):
    report = failure(seed, "esp32" if seed % 10 == 9 else "pico")
    assert report is None, report


PLANTED = {
    "a probe left out": (FRONT_END, "3: (drive_pin, s3), 4: (drive_pin, s2, s3)", "3: (drive_pin,), 4: (drive_pin,)"),
    "no guard against a short in mid-conversion": (READER, "if guard is None or not", "if False and not"),
    "registers not read back": ("headtx/drivers/ad7124.py", "        if verify:", "        if False:"),
    "the third lead not subtracted": (FRONT_END, "if wires == 3:", "if False:"),
    "a starved loop ignored": ("headtx/process/loop.py", "not dac.starved", "True"),
    "a failed sensor's last value kept": (
        "headtx/measure/input.py",
        "if self.fault or (",
        "if True:\n" + " " * 20 + "self._published = self._clock.now; return\n" + " " * 16 + "if (",
    ),
    "an alarm that never ends": ("headtx/process/loop.py", "self._strikes, self.fault = 0, None", "self._strikes = 0"),
    "no swap to the healthy sensor": ("headtx/process/selector.py", '== "continue"', '== "never"'),
}


@pytest.mark.parametrize("bug", PLANTED)
def test_rule_catches_a_planted_bug_with_a_scenario_that_repeats_it(bug):
    sources = altered(PLANTED[bug])
    report = next(filter(None, (failure(seed, sources=sources) for seed in range(300))))
    assert str(first_breach(run(parse(report), sources=sources))) in report.splitlines()[0]
    assert first_breach(run(parse(report))) is None

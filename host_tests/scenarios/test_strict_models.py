"""The bench must notice a driver that is wrong. Each case breaks the firmware on purpose."""

import pytest

from host_tests.kit import altered, bench, is_alarm, reading, session, worst_error

ADC, DAC = "headtx/drivers/ad7124.py", "headtx/drivers/ad5421.py"
PLANS = "headtx/frontends/ad7124_plans.py"


def run_with(*edits, settings=None, **top):
    return bench(4, settings or {}, {"sensor1.celsius": 60}, sources=altered(*edits), **top)


@pytest.mark.parametrize(
    ("edit", "diagnostic"),
    [
        ((ADC, "SPI_MODE = 3", "SPI_MODE = 1"), "adc"),
        (("board.py", "2_000_000", "12_000_000"), "adc"),
    ],
)
def test_wrong_spi_set_up_is_reported_and_gives_no_value(edit, diagnostic):
    result = run_with(edit)
    assert result.violations
    assert all(is_alarm(ma) for _, ma in result.trace)
    assert diagnostic in reading(result, 4)["diagnostics"]


def test_wrong_spi_mode_for_the_dac_is_reported():
    result = run_with((DAC, "SPI_MODE = 1", "SPI_MODE = 0"))
    assert result.violations
    assert "dac" in reading(result, 4)["diagnostics"]


def test_wrong_crc_gives_no_value():
    result = run_with(("headtx/drivers/crc8.py", "0x107", "0x131"))
    assert all(is_alarm(ma) for _, ma in result.trace)
    assert "adc" in reading(result, 4)["diagnostics"]


@pytest.mark.parametrize(
    "edit",
    [
        (ADC, "250: 3}", "250: 7}"),
        (ADC, "_CALIBRATE_MID_POWER = const(0x0758)", "_CALIBRATE_MID_POWER = const(0x0798)"),
        (ADC, "SINC4_6400_SPS = (0x000003", "SINC4_6400_SPS = (0x000000"),
    ],
)
def test_illegal_register_value_is_reported(edit):
    assert run_with(edit).violations


def test_converting_before_the_input_has_settled_gives_a_wrong_value():
    edits = [(PLANS, "_THERMISTOR_SETTLE_MS = 25", "_THERMISTOR_SETTLE_MS = 0")]
    settings = {"sensor1.type": "NTC10k", "sensor1.wires": 4, "filter": "fast", "output.lower": -10}
    cold = {"sensor1.celsius": 0}
    assert worst_error(bench(4, settings, cold), 3, 4, 0, -10) < 0.05
    assert worst_error(bench(4, settings, cold, sources=altered(*edits)), 3, 4, 0, -10) > 0.2


def test_reading_before_the_result_is_ready_gives_the_step_before():
    result = run_with(
        (ADC, "words, ms = conversion\n", "words, ms = conversion[0], 0\n"),
        (ADC, "[1] & _NOT_READY:\n            yield from", "[1] < 0:\n            yield from"),
    )
    assert worst_error(result, 3, 4, 60) > 1


def test_skipping_the_gain_calibration_leaves_its_error():
    edit = (ADC, "return (found - self._factory_gain) / self._factory_gain", "return 0.0")
    assert worst_error(run_with(edit, ideal=False), 3, 4, 60) > 0.5


def test_without_its_probe_an_open_sense_lead_gives_a_believable_wrong_value():
    # A background check or a fresh thermal EMF would give the break away within seconds.
    sources = altered(
        ("headtx/frontends/circuit.py", "in self._plan.checks:", "in ():"),
        (PLANS, "made.emf = quantity(RETURN, pins, ad7124.POST_20_SPS)", "pass"),
        ("headtx/measure/background.py", "_WIRING_MS = 1000", "_WIRING_MS = 9000"),
    )
    settings = {"sensor1.wires": 4, "output.lower": -200, "output.upper": 850}
    events = [(3, {"sensor1.open": [2]}), (3.5, {"sensor1.celsius": 40})]
    result = bench(5, settings, {"sensor1.celsius": 60}, events, sources=sources)
    assert worst_error(result, 4.5, 5, 40, -200, 850, alarms=True) > 10


def test_dac_that_takes_no_crc_is_driven_with_plain_frames():
    with session({}, {"sensor1.celsius": 50}) as bench_:
        bench_.hardware.dac.accepts_crc = False
        bench_.apply({"power": "cycle"})
        bench_.run_until(6)
        assert bench_.result().current(6) == pytest.approx(12, abs=0.002)

import math
import statistics
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headtx_tools.bench.world import Ramp
from host_tests.tools.bench.boards.mini_probe import DIE, FOUR_WIRE, POWERDOWN, RESET, START, THERMOCOUPLE, MiniProbe
from host_tests.tools.bench.boards.probe import ADC_CS, sensor

PT100_CODE = round(100 * 4 / 4020 * 2**23)


@pytest.fixture
def probe():
    return MiniProbe(sensor("ohms", 100))


def test_registers_are_written_and_read_from_any_address_and_a_reset_clears_them(probe):
    probe.write(FOUR_WIRE)
    probe.frame(b"\x45\x20\x14")
    assert (probe.registers(), probe.frame(b"\x29\0\0")[1:]) == ("55 20 14 A0", b"\x14\xa0")
    probe.frame(RESET)
    probe.wait(100e-6)
    assert (probe.registers(), probe.violations) == ("00 00 00 00", [])


def test_a_command_too_soon_after_a_reset_is_lost(probe):
    probe.frame(RESET)
    probe.frame(b"\x40\x01", gap=10e-6)
    probe.wait(0.001)
    assert probe.registers() == "00 00 00 00"
    assert "of a reset" in probe.violations[0]


def test_the_wrong_spi_mode_is_reported_and_writes_nothing_right(probe):
    probe.frame(b"\x43\x55\x00\x54\xa0", replace(probe.adc_bus, mode=0))
    assert probe.registers() != FOUR_WIRE
    assert "needs mode 1" in probe.violations[0]


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        ("40 F1", "reserved input"),
        ("40 07", "PGA stays on"),
        ("40 94", "against AVSS"),
        ("44 E0", "reserved data rate"),
        ("44 18", "reserved mode"),
        ("4C E0", "IDAC pin"),
        ("4C 01", "reserved bit"),
        ("45 80 10 08", "mains filter"),
        ("2D 00 00", "beyond register 3"),
        ("43 55", "cut short"),
        ("FF", "not a command"),
    ],
)
def test_an_illegal_frame_is_reported(probe, frame, words):
    probe.frame(bytes.fromhex(frame))
    assert [words in what for what in probe.violations] == [True]


def test_an_unfinished_write_is_dropped_after_the_timeout(probe):
    probe.hardware.pin_write(probe.t, ADC_CS, False)
    probe.hardware.spi_transfer(probe.t, probe.adc_bus, b"\x41\x55")
    probe.wait(0.055)
    assert probe.registers() == "00 00 00 00"
    assert "54.5 ms" in probe.violations[0]


@pytest.mark.parametrize(
    ("timing", "ms"),
    [*zip(range(0, 0xE0, 0x20), (50.01, 22.27, 11.29, 5.80, 3.07, 1.71, 1.04), strict=True), (0x08, 50.01), (0x10, 25)],
)
def test_a_single_shot_takes_its_printed_time_and_the_oscillators_start(probe, timing, ms):
    probe.begin(f"55 {timing:02X} 44 A0")
    probe.wait((ms + 0.015) * 1e-3)
    assert probe.await_result(poll=5e-6) == pytest.approx(25e-6, abs=20e-6)
    assert probe.data() == PT100_CODE
    probe.wait(1)
    assert not probe.ready


@pytest.mark.parametrize(("timing", "ms"), [("44", 11.26), ("4C", 45.07), ("54", 5.63)])
def test_continuous_mode_repeats_only_after_start(probe, timing, ms):
    probe.write(f"55 {timing} 44 A0")
    probe.await_result()
    probe.data()
    probe.wait(0.1)
    assert not probe.ready
    probe.frame(START)
    probe.wait(10)
    times = []
    for _ in range(2):
        assert probe.data() == PT100_CODE
        probe.await_result(poll=2e-5)
        times.append(probe.t)
    assert times[1] - times[0] == pytest.approx(ms * 1e-3, abs=3e-5)


def test_power_on_and_every_write_start_a_conversion(probe):
    assert probe.await_result(poll=0.001) == pytest.approx(0.05, abs=0.002)
    probe.write(FOUR_WIRE)
    probe.wait(0.03)
    probe.frame(b"\x40\x55")
    assert probe.await_result(poll=0.001) == pytest.approx(0.05, abs=0.002)


def test_a_read_before_the_end_gives_the_previous_result(probe):
    probe.ohms()
    probe.begin("15 00 54 A0")
    probe.wait(0.049)
    assert probe.data() == PT100_CODE


def test_any_clock_raises_drdy_and_rdata_may_be_repeated(probe):
    probe.begin(FOUR_WIRE)
    probe.await_result()
    probe.registers()
    assert (probe.ready, probe.data(), probe.data()) == (False, PT100_CODE, PT100_CODE)


def test_a_new_result_shifts_out_once_without_a_command_even_under_a_write(probe):
    probe.begin(FOUR_WIRE)
    probe.await_result()
    assert probe.write(FOUR_WIRE) == PT100_CODE.to_bytes(3) + b"\xff\xff"
    probe.await_result()
    assert (probe.frame(bytes(3)), probe.frame(bytes(3))) == (PT100_CODE.to_bytes(3), b"\xff" * 3)


@pytest.mark.parametrize(("routing", "level"), [("A0", True), ("A2", False)])
def test_dout_signals_a_result_only_with_drdym(probe, routing, level):
    probe.begin(f"55 00 54 {routing}")
    probe.await_result()
    probe.hardware.pin_write(probe.t, ADC_CS, False)
    assert probe.hardware.pin_read(probe.t, 16) is level


@pytest.mark.parametrize(("millivolts", "code"), [(600, 0x7FFFFF), (-50, -819200)])
def test_results_are_twos_complement_and_clip(millivolts, code):
    assert MiniProbe(sensor("millivolts", millivolts)).code(THERMOCOUPLE) == code


def test_the_pga_gives_a_wrong_result_this_close_to_ground(probe):
    assert probe.ohms("54 00 54 A0") < 90
    assert probe.ohms("54 00 57 A0") < 99  # more current lifts the pins above 0.2 V, but not to AVDD / 4


def test_a_reference_that_the_chosen_current_cannot_make_is_reported(probe):
    probe.ohms("55 00 53 A0")
    assert "below 0.75 V" in probe.violations[0]


def test_the_monitors_ignore_the_gain_and_the_reference(probe):
    volts = [probe.code(f"{inputs} 00 54 A0") / 2**23 * 2.048 for inputs in ("C5", "D5", "E5")]
    assert volts == pytest.approx([1.005 / 4, 3.3 / 4, 0], abs=1e-5)


def test_the_current_needs_200_microseconds_to_start_and_stays_between_shots(probe):
    assert probe.volts("95 C0 04 A0", wait=0) / 402 < 247e-6
    probe.wait(1)
    assert probe.volts("95 C0 04 A0", wait=0) / 402 == pytest.approx(250e-6, rel=1e-4)


def test_power_down_ends_the_conversion_first_and_then_stops_the_current(probe):
    probe.begin("95 C0 04 A0")
    probe.frame(POWERDOWN)
    probe.wait(0.1)
    settled = probe.data()
    probe.frame(START)
    probe.await_result()
    assert (settled / 2**23 * 0.512 / 402, probe.data() < 0.9 * settled) == (pytest.approx(250e-6, rel=1e-4), True)


def test_both_sources_add_up_on_one_pin_and_fade_beyond_compliance(probe):
    assert probe.probe_ua("B4") == pytest.approx(500, abs=0.1)
    probe.change(sensor("ohms", 20e3))
    assert 2.4 / 24.6e3 < probe.probe_ua("A0") * 1e-6 < 3.3 / 24.6e3


def test_burnout_currents_drive_an_open_input_to_full_scale():
    probe = MiniProbe(sensor("millivolts", 10))
    assert probe.volts("05 01 15 A0") == pytest.approx(0.01 + 10e-6 * 940 + 510e-6 * 0.2, abs=1e-6)
    probe.change(sensor("millivolts", 10, open=[1]))
    assert probe.code("05 01 10 00") == 0x7FFFFF


def test_the_low_side_switch_grounds_ain3_from_start_on(probe):
    assert probe.volts("B5 00 1C A0") == pytest.approx(250e-6 * 402 * 3.5 / (402 + 470 + 3.5), rel=0.01)


@pytest.mark.parametrize(("celsius", "code"), [(25, 0x0320), (-40, 0x3B00), (0.25, 0x0008)])
def test_the_die_sensor_gives_the_printed_codes(celsius, code):
    assert MiniProbe(terminals=Ramp.steady(celsius)).code(DIE) >> 10 & 0x3FFF == code


def test_real_die_sensors_are_within_half_a_kelvin():
    readings = [MiniProbe(ideal=False, seed=seed, terminals=Ramp.steady(75)).die_celsius() for seed in range(10)]
    assert 0.1 < max(abs(celsius - 75) for celsius in readings) <= 0.5


@pytest.mark.parametrize(("junction", "code"), [("open", 0x7FFFFF), ("short", -0x800000)])
def test_a_broken_die_sensor_reads_an_end_of_the_scale(junction, code):
    assert MiniProbe(junction=junction).code(DIE) == code


@pytest.mark.parametrize(("step", "microvolts"), [("E5 00 10 00", 1.26), ("E1 80 00 00", 18.18), ("EE 00 10 00", 0.09)])
def test_noise_is_the_data_sheets(step, microvolts):
    probe = MiniProbe(ideal=False)
    assert 1e6 * statistics.stdev(probe.volts(step) for _ in range(100)) == pytest.approx(microvolts, rel=0.25)


@pytest.mark.parametrize(
    ("analog", "hz", "least", "most"),
    [
        ("10", 50, 89, 92),
        ("10", 61.5, 89, 92),
        ("20", 51, 103, 108),
        ("30", 60, 103, 108),
        ("20", 60, 30, 45),
        ("00", 50, 17, 20),
    ],
)
def test_mains_rejection_follows_the_filter_bits(analog, hz, least, most):
    probe = MiniProbe(sensor("millivolts", 250, hum_mv=200), mains_hz=hz)
    worst = max(abs(probe.volts(f"05 00 {analog} 00", wait=0.006 + n * 0.0007) - 0.25) for n in range(16))
    assert least < 20 * math.log10(0.2 / worst) < most


@pytest.mark.parametrize(
    ("fault", "ohms", "shorted_mv", "supply_quarter_mv"),
    [("ok", 100, 0, 825), ("offset", 104, 1, 826), ("gain", 105, 0, 866.25)],  # 1 mV is 4 Ω at 250 µA
)
def test_a_drifted_converter_shows_it_on_every_input_but_the_die_sensor(
    probe, fault, ohms, shorted_mv, supply_quarter_mv
):
    probe.change(adc=fault)
    assert probe.ohms() == pytest.approx(ohms, abs=0.02)
    assert 1e3 * probe.volts("E5 00 10 00") == pytest.approx(shorted_mv, abs=1e-3)
    assert 1e3 * probe.volts("D1 00 10 00") == pytest.approx(supply_quarter_mv, abs=1e-2)
    assert (probe.die_celsius(), probe.violations) == (25, [])


def test_a_frozen_chip_answers_but_keeps_its_last_result(probe):
    probe.ohms()
    probe.change(sensor("ohms", 200), adc="frozen")
    probe.begin(FOUR_WIRE)
    probe.wait(1)
    assert (probe.ready, probe.registers(), probe.data()) == (False, FOUR_WIRE, PT100_CODE)
    probe.change(adc="ok")
    assert probe.ohms() == pytest.approx(200, abs=2e-4)


@pytest.mark.parametrize(("fault", "code"), [("stuck_low", 0), ("stuck_high", -1)])
def test_a_stuck_data_line_leaves_drdy_working(probe, fault, code):
    probe.change(adc=fault)
    assert probe.code(FOUR_WIRE) == code


def test_a_reset_during_a_conversion_still_ends_in_a_result(probe):
    probe.begin(FOUR_WIRE)
    probe.hardware.strike(probe.t, "adc", "reset")
    probe.await_result()
    assert (probe.data(), probe.registers()) == (0, "00 00 00 00")


def test_a_scramble_changes_some_registers_and_a_write_mends_it(probe):
    counts = set()
    for _ in range(30):
        probe.begin(FOUR_WIRE)
        probe.hardware.strike(probe.t, "adc", "scramble")
        probe.wait(0.2)
        counts.add(sum(a != b for a, b in zip(probe.registers().split(), FOUR_WIRE.split(), strict=True)))
        assert probe.code(FOUR_WIRE) == PT100_CODE
    assert counts == {1, 2, 4}


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.binary(max_size=4).map(lambda rest: b"\x43" + rest) | st.binary(max_size=8), max_size=8))
def test_a_reset_recovers_from_any_bytes(frames):
    probe = MiniProbe(sensor("ohms", 100), ideal=False)
    for frame in frames:
        probe.frame(frame)
        probe.wait(0.03)
    probe.frame(RESET)
    probe.wait(100e-6)
    assert probe.ohms() == pytest.approx(100, abs=0.3)

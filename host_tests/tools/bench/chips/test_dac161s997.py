from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headtx_tools.bench.world import Ramp
from host_tests.tools.bench.boards.mini_probe import (
    DAC_BUS,
    DAC_RESET,
    DACCODE,
    ERR_CONFIG,
    ERR_HIGH,
    ERR_LOW,
    NOP,
    STATUS,
    WR_MODE,
    XFER,
    MiniProbe,
)
from host_tests.tools.bench.boards.probe import DAC_CS

MA_4, MA_12, MA_20 = 0x2AAB, 0x8000, 0xD555
STARVED = Ramp.steady(10)  # enough for 15 mA


@pytest.fixture
def probe():
    return MiniProbe()


def test_power_on_gives_the_low_error_current_and_the_printed_registers(probe):
    values = [probe.dac_read(address) for address in (WR_MODE, DACCODE, ERR_CONFIG, ERR_LOW, ERR_HIGH, STATUS)]
    assert (probe.hardware.trace, values) == ([(0, 3.375)], [0, 0x2400, 0x0102, 0x2400, 0xE800, 0xE0])


@pytest.mark.parametrize(("code", "ma"), [(MA_4, 4), (MA_20, 20), (0xFFFF, 24), (0, 0.4)])
def test_the_current_follows_the_code_and_the_next_frame_echoes_it(probe, code, ma):
    probe.dac(DACCODE, code)
    assert (probe.loop_ma, probe.dac(NOP)) == (pytest.approx(ma, abs=4e-4), b"\x04" + code.to_bytes(2))


@pytest.mark.parametrize(("config", "seconds"), [(0x0102, 0.1), (0x010E, 0.4)])
def test_silence_gives_the_error_current_and_reads_do_not_count(probe, config, seconds):
    probe.dac(ERR_CONFIG, config)
    probe.dac(ERR_LOW, 0x2580)
    probe.dac(DACCODE, MA_12)
    fed = probe.t
    for _ in range(10):
        probe.wait(0.05)
        probe.dac(0x80 | STATUS)
    assert probe.hardware.trace[-1] == (pytest.approx(fed + seconds), 3.46875)


def test_a_nop_feeds_the_timeout_and_clears_its_flag_but_only_a_code_restores_the_current(probe):
    probe.dac(DACCODE, MA_12)
    for _ in range(5):
        probe.wait(0.09)
        probe.dac(NOP)
    assert probe.loop_ma == 12
    probe.wait(0.11)
    assert (probe.dac_read(STATUS), probe.dac_read(STATUS), probe.loop_ma) == (0xE4, 0xE0, 3.375)
    probe.dac(DACCODE, MA_12)
    assert probe.loop_ma == 12


@pytest.mark.parametrize(("config", "status"), [(0x0112, 0xE4), (0x0103, 0xE0)])
def test_a_masked_timeout_leaves_a_stale_current(probe, config, status):
    probe.dac(ERR_CONFIG, config)
    probe.dac(DACCODE, MA_12)
    probe.wait(5)
    assert (probe.loop_ma, probe.dac_read(STATUS)) == (12, status)


def test_a_protected_write_waits_for_xfer(probe):
    probe.dac(WR_MODE, 1)
    probe.dac(DACCODE, MA_12)
    assert probe.loop_ma == 3.375
    assert (probe.dac(XFER, 0xFF), probe.loop_ma) == (b"\x04\x80\x00", 12)


def test_only_the_last_24_clocks_of_a_long_frame_count(probe):
    assert probe.frame(b"\x04\xd5\x55\x04\x80\x00", DAC_BUS, DAC_CS)[3:] == b"\x04\xd5\x55"
    assert ([ma for _, ma in probe.hardware.trace], probe.violations) == ([3.375, 12], [])


def test_a_frame_of_the_wrong_length_is_dropped_and_flagged_once(probe):
    probe.frame(b"\0\x04\x80\x00", DAC_BUS, DAC_CS)
    assert (probe.loop_ma, probe.dac_read(STATUS), probe.dac_read(STATUS)) == (3.375, 0xE8, 0xE0)
    assert "24 clocks" in probe.violations[0]


@pytest.mark.parametrize(
    ("frames", "words"),
    [
        ([(0x0A, 0)], "not a command"),
        ([(0x82, 0)], "not a command"),
        ([(XFER, 1)], "0x00FF"),
        ([(ERR_CONFIG, 0x810E)], "reserved"),
        ([(ERR_LOW, 0xE800)], "ignored"),
        ([(ERR_HIGH, 0x2400)], "ignored"),
        ([(DAC_RESET, 1)], "0xC33C"),
        ([(DAC_RESET, 0xC33C), (DACCODE, 0x2400)], "NOP"),
        ([(DAC_RESET, 0xC33C), (NOP, 0), (DACCODE, MA_12)], "1 ms"),
    ],
)
def test_an_illegal_frame_is_reported_and_the_loop_stays_at_the_alarm(probe, frames, words):
    for frame in frames:
        probe.dac(*frame)
    probe.wait(1)
    assert ([words in what for what in probe.violations], probe.hardware.trace) == ([True], [(0, 3.375)])


def test_the_wrong_spi_mode_is_reported_and_sets_no_current(probe):
    probe.frame(b"\x04\x80\x00", replace(DAC_BUS, mode=1), DAC_CS)
    assert (probe.loop_ma, "needs mode 0" in probe.violations[0]) == (3.375, True)


def test_a_reset_by_command_or_by_a_surge_restores_the_short_timeout(probe):
    def by_command():
        probe.dac(DAC_RESET, 0xC33C)
        probe.dac(NOP)

    for reset in (by_command, lambda: probe.hardware.strike(probe.t, "dac", "reset")):
        probe.dac(ERR_CONFIG, 0x010E)
        probe.dac(DACCODE, MA_12)
        reset()
        probe.wait(0.001)
        assert (probe.loop_ma, probe.dac_read(ERR_CONFIG)) == (3.375, 0x0102)


def test_a_starved_loop_falls_to_the_low_error_current_until_a_retry_succeeds(probe):
    probe.dac(ERR_CONFIG, 0x0301)
    probe.dac(DACCODE, MA_20)
    probe.change(loop_volts=STARVED)
    starved = probe.t
    probe.wait(0.25)
    assert (probe.loop_ma, probe.dac_read(STATUS)) == (3.375, 0xE3)
    probe.change(loop_volts=Ramp.steady(24))
    probe.dac(DACCODE, MA_12)
    probe.wait(1)
    assert probe.hardware.trace[-2:] == [(starved, 3.375), (pytest.approx(starved + 0.4), 12)]
    assert (probe.dac_read(STATUS), probe.dac_read(STATUS)) == (0xE2, 0xE0)


def test_the_retry_can_be_left_to_a_read_of_status(probe):
    probe.dac(ERR_CONFIG, 0x0181)
    probe.change(loop_volts=STARVED)
    probe.dac(DACCODE, MA_20)
    probe.dac(DACCODE, MA_12)
    probe.wait(1)
    assert (probe.loop_ma, probe.dac_read(STATUS), probe.loop_ma) == (3.375, 0xE3, 12)


def test_a_masked_loop_error_leaves_a_believable_wrong_current(probe):
    probe.dac(ERR_CONFIG, 0x0141)
    probe.dac(DACCODE, MA_20)
    probe.change(loop_volts=STARVED)
    assert (probe.loop_ma, probe.dac_read(STATUS)) == (pytest.approx(4.5 / 0.29), 0xE3)


def test_a_sinking_supply_is_followed_without_any_frame(probe):
    probe.dac(ERR_CONFIG, 0x0101)
    probe.dac(DACCODE, MA_20)
    probe.change(loop_volts=Ramp(24, 0, 1, 25))
    probe.wait(30)
    assert (probe.hardware.trace[2], probe.loop_ma) == ((pytest.approx(25 - 5.5 - 0.02 * 290, abs=0.011), 3.375), 0)


def test_a_dead_loop_silences_the_chip_and_it_comes_back_reset(probe):
    probe.dac(ERR_CONFIG, 0x010E)
    probe.change(loop_volts=Ramp.steady(0))
    assert (probe.dac(DACCODE, MA_12), probe.dac(NOP), probe.loop_ma) == (bytes(3), bytes(3), 0)
    probe.change(loop_volts=Ramp.steady(24))
    assert (probe.loop_ma, probe.dac_read(ERR_CONFIG)) == (3.375, 0x0102)


@pytest.mark.parametrize(("fault", "echo"), [("stuck_low", bytes(3)), ("stuck_high", b"\xff" * 3)])
def test_a_stuck_bus_gives_no_echo_and_ends_in_the_timeout(probe, fault, echo):
    probe.dac(DACCODE, MA_12)
    probe.change(dac=fault)
    probe.wait(0.06)
    assert probe.dac(DACCODE, MA_20) == echo
    probe.wait(0.06)
    assert probe.loop_ma == 3.375


def test_real_chips_are_within_55_microamps_at_20_milliamps():
    errors = []
    for seed in range(20):
        probe = MiniProbe(ideal=False, seed=seed)
        probe.dac(DACCODE, MA_20)
        errors.append(abs(probe.loop_ma - 20))
    assert 0.02 < max(errors) < 0.055


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.binary(max_size=7) | st.tuples(st.integers(1, 9), *[st.integers(0, 255)] * 2).map(bytes)))
def test_a_reset_recovers_from_any_bytes(frames):
    probe = MiniProbe()
    for frame in frames:
        probe.frame(frame, DAC_BUS, DAC_CS)
    probe.wait(0.002)
    for frame in ((WR_MODE, 0), (XFER, 0xFF), (DAC_RESET, 0xC33C), (NOP, 0)):
        probe.dac(*frame)
    probe.wait(0.002)
    probe.dac(DACCODE, MA_12)
    assert probe.loop_ma == 12

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx_tools.bench.world import Ramp
from host_tests.tools.bench.boards.probe import DAC_BUS, DAC_CS, Probe

CODE, CONTROL, OFFSET, GAIN, FAULT, FORCE_ALARM, RESET, MEASURE, NOP = range(1, 10)
OVER, UNDER = 0x2000, 0x1000
SLEWED = 0.04


@pytest.fixture
def probe():
    probe = Probe()
    probe.dac(CONTROL, 0x6880)
    probe.dac(CODE, 0x8000)
    probe.written = probe.t
    probe.wait(SLEWED)
    return probe


def test_the_loop_is_at_the_low_alarm_until_a_code_is_written(probe):
    assert probe.hardware.trace == [(0, 3.2), (probe.written, pytest.approx(13.6))]
    assert probe.violations == []


@pytest.mark.parametrize("seed", range(5))
def test_a_real_part_is_within_its_total_error(seed):
    probe = Probe(ideal=False, seed=seed)
    probe.dac(CODE, 0xC000)
    assert 0 < abs(probe.loop_ma - 18.8) < 20.8 * 0.0005


def test_trims_wait_for_the_next_code(probe):
    probe.dac(GAIN, 0x7FFF)
    probe.dac(OFFSET, 0x9000)
    assert probe.loop_ma == pytest.approx(13.6)
    probe.dac(CODE, 0x8000)
    assert probe.loop_ma == pytest.approx(3.2 + 20.8 * 5 / 16)


@pytest.mark.parametrize(("control", "seconds"), [(0x0880, 0.05), (0x6880, 1), (0xE880, 5)])
def test_the_watchdog_expires_on_time_and_reads_do_not_feed_it(probe, control, seconds):
    probe.dac(CONTROL, control)
    probe.dac(NOP)
    fed = probe.t
    probe.wait(seconds / 2)
    probe.dac(0x80 | CODE)
    probe.wait(10)
    assert probe.hardware.trace[-1] == (pytest.approx(fed + seconds, abs=1e-9), 3.2)


def test_only_a_code_ends_the_alarm_and_the_flag_holds_until_read(probe):
    probe.wait(2)
    probe.dac(CONTROL, 0x6880)
    assert probe.loop_ma == 3.2
    probe.dac(CODE, 0x8000)
    probe.wait(SLEWED)
    assert probe.loop_ma == pytest.approx(13.6)
    assert [probe.dac_read(FAULT), probe.dac_read(FAULT)] == [0x8000, 0]


@pytest.mark.parametrize(("control", "fault"), [(0x7880, 0), (0x6C80, 0x8000)])
def test_the_watchdog_or_just_its_alarm_can_be_switched_off(probe, control, fault):
    probe.dac(CONTROL, control)
    probe.wait(10)
    assert (probe.loop_ma, probe.dac_read(FAULT)) == (pytest.approx(13.6), fault)


@pytest.mark.parametrize("command", [FORCE_ALARM, RESET])
def test_commands_that_give_the_alarm_current(probe, command):
    probe.dac(command)
    assert probe.loop_ma == 3.2


def test_registers_read_back_only_without_automatic_readback(probe):
    assert [probe.dac_read(address) for address in (CODE, CONTROL, OFFSET, GAIN)] == [0x8000, 0x6880, 0x8000, 0xFFFF]
    probe.hardware.strike(probe.t, "dac", "reset")
    probe.wait(SLEWED)
    assert (probe.loop_ma, probe.dac_read(CONTROL)) == (3.2, 0)


@pytest.mark.parametrize(("accepts", "milliamps", "fault"), [(True, 8.4, 0), (False, 13.6, 0x4000)])
def test_whether_crc_frames_work_is_selectable(probe, accepts, milliamps, fault):
    probe.hardware.dac.accepts_crc = accepts
    probe.dac(CODE, 0x4000, check=True)
    probe.wait(SLEWED)
    assert (probe.loop_ma, probe.dac_read(FAULT), probe.violations) == (pytest.approx(milliamps), fault, [])


@pytest.mark.parametrize(
    ("frame", "words"),
    [("01400000", "wrong CRC"), ("0140", "24 or 32"), ("0a0000", "not a command"), ("026881", "reserved")],
)
def test_bad_frames_are_reported_and_leave_the_current_alone(probe, frame, words):
    probe.frame(bytes.fromhex(frame), DAC_BUS, DAC_CS)
    assert probe.loop_ma == pytest.approx(13.6)
    assert [words in what for what in probe.violations] == [True]


@pytest.mark.parametrize(
    ("control", "counts"), [(0x6880, (24 - 0.0136 * 302) / 20 * 256 / 2.5), (0x6980, (312 - 25) / 1.559)]
)
def test_the_adc_measures_loop_voltage_or_temperature_after_50_us(probe, control, counts):
    probe.dac(CONTROL, control)
    probe.dac(MEASURE)
    probe.frame(b"\x85\0\0", DAC_BUS, DAC_CS, gap=1e-6)
    assert [probe.dac(NOP), probe.dac_read(FAULT)] == [0, round(counts)]


def test_too_little_voltage_limits_the_current_and_says_so(probe):
    probe.change(loop_volts=Ramp.steady(12), load_ohms=Ramp.steady(598))
    assert (probe.loop_ma, probe.dac_read(FAULT)) == (pytest.approx(10), 0x1300)
    probe.change(loop_volts=Ramp.steady(24))
    assert (probe.loop_ma, probe.dac_read(FAULT)) == (pytest.approx(13.6), 0)


@pytest.mark.parametrize(("code", "flag"), [(0xFFFF, UNDER), (0, OVER)])
def test_a_step_raises_a_flag_while_it_slews_and_is_one_row_of_the_trace(probe, code, flag):
    # 16.11 kΩ × 215 nF = 3.46 ms, and 10.4 mA takes ln(5000) = 8.5 of those to come within 2 µA: 29.5 ms.
    probe.dac(CODE, code)
    probe.wait(0.029)
    assert probe.dac_read(FAULT) == flag
    probe.wait(0.001)
    assert probe.dac_read(FAULT) == 0
    assert len(probe.hardware.trace) == 3


def test_flags_that_compare_after_the_capacitors_show_a_starved_loop_only_once_the_current_gets_there(probe):
    probe.hardware.dac.flags_its_slew = False
    probe.change(loop_volts=Ramp.steady(12.65))  # 23.68 mA, which is 97 % of the step: 3.5 time constants
    probe.dac(CODE, 0xFFFF)
    probe.wait(0.011)
    assert not probe.dac_read(FAULT) & UNDER
    probe.wait(0.002)
    assert probe.dac_read(FAULT) & UNDER


def test_the_loop_voltage_follows_the_slewed_current(probe):
    probe.dac(CODE, 0)
    probe.wait(0.00346)
    probe.dac(MEASURE)
    probe.wait(0.001)
    volts = 24 - 0.302 * (3.2 + 10.4 / 2.718)
    assert probe.dac_read(FAULT) & 0xFF == round(volts / 20 * 256 / 2.5)


def test_a_sagging_supply_is_followed_in_the_trace(probe):
    probe.dac(CONTROL, 0x7880)
    probe.change(loop_volts=Ramp(24, 8, 1, 17))
    probe.wait(20)
    rows = probe.hardware.trace[2:]
    assert rows[0][0] == pytest.approx(25 - 5.5 - 0.0136 * 302, abs=0.011)
    assert [ma for _, ma in rows] == pytest.approx([(25 - t - 5.5) / 0.302 for t, _ in rows])
    assert rows[-1][0] == 17


def test_without_loop_voltage_the_chip_is_off_and_comes_back_reset(probe):
    probe.change(loop_volts=Ramp.steady(0))
    assert (probe.loop_ma, probe.dac_read(CONTROL)) == (0, 0)
    probe.change(loop_volts=Ramp.steady(24))
    assert probe.loop_ma == 3.2


@pytest.mark.parametrize(("fault", "reply"), [("stuck_low", 0), ("stuck_high", 0xFFFF)])
def test_a_dead_link_starves_the_watchdog(probe, fault, reply):
    fed = probe.written
    probe.change(dac=fault)
    for _ in range(20):
        probe.wait(0.1)
        assert probe.dac(CODE, 0x1000) == reply
    assert probe.hardware.trace[2:] == [(pytest.approx(fed + 1), 3.2)]
    assert probe.violations == []


@given(st.lists(st.binary(min_size=1, max_size=6), max_size=20))
def test_a_reset_recovers_from_any_bytes(frames):
    probe = Probe()
    for frame in [*frames, b"\x07\0\0", b"\x01\x80\0"]:
        assert len(probe.frame(frame, DAC_BUS, DAC_CS, gap=1e-4)) == len(frame)
    assert probe.loop_ma == pytest.approx(13.6)

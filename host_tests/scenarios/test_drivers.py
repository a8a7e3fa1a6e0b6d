"""The drivers against the awkward corners of their chips' data sheets."""

from itertools import pairwise

import pytest

from host_tests.firmware.hart.loop import Loop
from host_tests.firmware.hart.wire import Master
from host_tests.kit import STARTED, altered, bench, is_alarm, loop_ma, ma_for, session, wait, worst_error

WARM = {"sensor1.celsius": 60}
LIVELY = {"filter": "fast", "spike_filter": False}
either_way = pytest.mark.parametrize("flags_its_slew", [True, False])

# AD7124 data sheet: address and a bit that matters there.
IN_USE = {
    "standby": (0x01, 0x08),
    "excitation": (0x03, 0x100),
    "bias": (0x04, 0x40),
    "checks": (0x07, 0x800),
    "input": (0x09, 0x20),
    "second channel": (0x0A, 0x8000),
    "last channel": (0x18, 0x8000),
    "burnout": (0x19, 0x400),
    "filter": (0x21, 0x100000),
    "offset": (0x29, 0x400),
    "gain": (0x31, 0x4000),
}


@pytest.mark.parametrize("upset", IN_USE)
def test_one_flipped_bit_in_a_converter_register_is_noticed_at_any_moment(upset):
    address, bit = IN_USE[upset]
    with session(LIVELY, WARM) as bench_:
        for count in range(1, 13):
            wait(bench_, 0.0071 * count)
            bench_.hardware.adc.flip(bench_.runtime.now, address, bit)
            wait(bench_, 1)
            # A flip in the 40 µs between a register's read-back and its next write is gone before it can do harm.
            assert bench_.ask("info")["adc_errors"] in (count, count - 1)
        assert worst_error(bench_.result(), 0, bench_.runtime.now, 60, alarms=True) < 0.05


@either_way
@pytest.mark.parametrize("damping", [0, 0.3])
def test_a_stepping_output_is_no_fault_of_the_loop(flags_its_slew, damping):
    with session({**LIVELY, "sensor1.type": "K", "output.damping": damping}, WARM) as bench_:
        bench_.hardware.dac.flags_its_slew = flags_its_slew
        for n in range(40):
            bench_.apply({"sensor1.celsius": (2, 98)[n % 2], "over": 0.1 * (n % 3) + 0.001})
            wait(bench_, 0.21 + 0.013 * n)
        for n in range(40):
            assert bench_.ask(f"loop-test {(3.6, 22)[n % 2]}")["ok"]
            wait(bench_, 0.003 * n)
        assert bench_.ask("info")["dac_errors"] == 0
        assert not {"dac", "loop_supply"} & {event["subject"] for event in bench_.ask("log")["events"]}
        assert min(bench_.result().currents(STARTED, bench_.runtime.now)) > 3.55


@either_way
@pytest.mark.parametrize("phase", range(8))
def test_a_starved_loop_is_noticed_while_the_output_moves_at_every_reading(flags_its_slew, phase):
    with session({**LIVELY, "sensor1.type": "K"}, WARM) as bench_:
        bench_.hardware.dac.flags_its_slew = flags_its_slew
        bench_.apply({"sensor1.celsius": 90, "over": 3})
        wait(bench_, 1 + 0.013 * phase)
        bench_.apply({"loop_volts": 8})
        wait(bench_, 0.11)
        assert is_alarm(loop_ma(bench_))


@either_way
def test_each_try_of_a_current_just_out_of_reach_is_short_and_fails(flags_its_slew):
    with session({}, WARM) as bench_:
        bench_.hardware.dac.flags_its_slew = flags_its_slew
        bench_.apply({"loop_volts": 5.5 + 0.302 * (ma_for(60) - 0.05)})
        wait(bench_, 0.11)
        start = bench_.runtime.now
        wait(bench_, 32)
        rows = [row for row in bench_.result().trace if row[0] > start]
        tries = [end - t for (t, ma), (end, _) in pairwise(rows) if not is_alarm(ma)]
        assert len(tries) == 2
        assert max(tries) < 0.05
        assert [event["subject"] for event in bench_.ask("log")["events"]].count("loop_supply") == 1


@pytest.mark.parametrize("moved", [{}, {"dac_miso": (35, 27), "hart_tx": (27, 17), "hart_rx": (36, 16)}])
def test_an_esp32_measures_and_answers_hart_on_either_wiring(moved):
    edits = [("board.py", f'"{name}": {new}', f'"{name}": {old}') for name, (new, old) in moved.items()]
    with session({}, WARM, board="esp32", sources=altered(*edits, board="esp32")) as bench_:
        assert Master(Loop(bench_).exchange).send(1).code == 0
        assert loop_ma(bench_) == pytest.approx(ma_for(60), abs=0.01)
        assert bench_.result().violations == []


# What the boot ROM does once it has a UF2: it clears scratch register 4, and lets the watchdog run out.
AS_THE_BOOT_ROM = """
import machine, time
if not machine.mem32[0x40058008]:
    machine.WDT(timeout=50)
    machine.mem32[0x4005801C] = 0
    time.sleep_ms(1000)
import micropython
"""


@pytest.mark.parametrize("runtime", ["cpython", pytest.param("rp2040", marks=[pytest.mark.rp2040, pytest.mark.long])])
def test_the_first_start_after_a_uf2_is_not_blamed_on_the_watchdog(runtime):
    sources = altered(("main.py", "import micropython\n", AS_THE_BOOT_ROM))
    result = bench(2.2, {}, WARM, [(2.2, {"console": "info"})], runtime, sources=sources)
    assert [cause for _, cause in result.restarts] == ["watchdog"]
    assert result.replies[0]["restart"] == "reset"

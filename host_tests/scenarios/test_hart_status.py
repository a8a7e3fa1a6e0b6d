"""What HART says about the device's health, to each master, over the bench's modem."""

import pytest

from host_tests.firmware.hart.loop import connected
from host_tests.firmware.hart.wire import (
    CHANGED,
    COLD_START,
    FIXED,
    MALFUNCTION,
    MORE_STATUS,
    NAN,
    OTHER_LIMIT,
    PV_LIMIT,
    SATURATED,
    f32,
    number,
)
from host_tests.kit import is_alarm, loop_ma, wait

ONE = {"sensor1.celsius": 50}
BACKUP = {"sensor2.type": "Pt100", "output.source": "backup"}
TWO = {"sensor1.celsius": 50, "sensor2.kind": "Pt100", "sensor2.celsius": 50}
GOOD, MANUAL, POOR, BAD = 0xC0, 0x80, 0x40, 0x00
F, C, S, M = 0x08, 0x20, 0x10, 0x01


def bits(mask, *masters):
    return [bool(master.send(0).status & mask) for master in masters]


def test_cold_start_and_changes_are_kept_for_each_master_and_changes_survive_a_power_cut():
    with connected({}, ONE) as (bench, primary):
        secondary = primary.other()
        assert bits(COLD_START, primary, secondary, secondary) == [False, True, False]
        assert bits(CHANGED, primary, secondary) == [False, False]
        assert secondary.send(34, f32(0)).status & CHANGED
        assert bench.ask("set output.upper=200")["ok"]
        assert (primary.read(0)[14:16], primary.send(38, b"\0\1").code) == (b"\0\2", 9)
        assert bits(CHANGED, primary, secondary) == [True, True]
        assert primary.read(38, b"\0\2") == b"\0\2"
        assert bits(CHANGED, primary, secondary) == [False, True]

        bench.apply({"power": "cycle"})
        wait(bench, 2.5)
        assert [master.send(0).status for master in (primary, secondary)] == [COLD_START, COLD_START | CHANGED]
        assert secondary.read(38) == primary.read(0)[14:16] == b"\0\2"
        assert bits(CHANGED, primary, secondary) == [False, False]


def test_power_cut_at_any_write_keeps_the_counter_with_its_settings():
    outcomes = set()
    for cut in range(20):
        with connected({}, ONE) as (bench, master):
            bench.runtime.cut_power_at_write(cut)
            answered = master.send(34, f32(5)) is not None
            if not bench.runtime.restarts:
                break
            wait(bench, 1)
            outcomes.add((answered, master.read(15)[11:15], master.read(0)[14:16]))
    assert (False, f32(0), b"\0\0") in outcomes
    assert outcomes <= {(False, f32(0), b"\0\0"), (False, f32(5), b"\0\1"), (True, f32(5), b"\0\1")}


def test_more_status_lasts_until_a_master_sends_back_what_it_read():
    with connected({}, {"sensor1.celsius": 150}) as (bench, primary):
        secondary, status = primary.other(), primary.read(48)
        assert primary.read(48, bytes(9)) == status
        assert bits(MORE_STATUS, primary, secondary) == [True, True]
        primary.read(48, status)
        assert bits(MORE_STATUS, primary, secondary) == [False, True]
        bench.apply(ONE)
        wait(bench, 1)
        assert bits(MORE_STATUS, primary, secondary) == [True, False]


# Settings, what happens, the device status, command 48, and the status of sensor 1, sensor 2, the PV and the current.
CONDITIONS = {
    "well": (BACKUP, {}, 0, "000000000000 00 00 00", (GOOD, GOOD, GOOD, GOOD)),
    "open": ({}, {"sensor1.open": [1]}, MALFUNCTION, "000200000000 09 00 00", (BAD, 0x30, BAD, BAD)),
    "beyond": ({}, {"sensor1.ohms": 400}, MALFUNCTION | PV_LIMIT, "000800000000 09 00 00", (BAD, 0x30, BAD, BAD)),
    "backup": (BACKUP, {"sensor1.short": True}, 0, "000480000000 01 00 00", (BAD, GOOD, GOOD, GOOD)),
    "spare beyond": (BACKUP, {"sensor2.ohms": 400}, OTHER_LIMIT, "000004000000 01 00 00", (GOOD, BAD, GOOD, GOOD)),
    "half an average": (
        {**BACKUP, "output.source": "average"},
        {"sensor2.open": [1]},
        0,
        "000081000000 01 00 00",
        (GOOD, BAD, POOR, POOR),
    ),
    "drift": (
        {**BACKUP, "drift.limit": 1, "drift.delay": 0},
        {"sensor2.celsius": 55},
        0,
        "000000010000 01 00 00",
        (POOR, POOR, POOR, POOR),
    ),
    "saturated": ({}, {"sensor1.celsius": -20}, SATURATED, "000000040000 10 00 00", (GOOD, 0x30, GOOD, 0x50)),
    "converter": (BACKUP, {"adc": "frozen"}, MALFUNCTION, "040000000000 08 00 40", (BAD, BAD, BAD, BAD)),
    "loop test": ({}, {"console": "loop-test 8"}, FIXED, "400000000000 20 00 00", (GOOD, 0x30, GOOD, 0xB0)),
    "simulated": (
        BACKUP,
        {"console": "simulate sensor1=9"},
        0,
        "800000000000 20 00 01",
        (MANUAL, GOOD, MANUAL, MANUAL),
    ),
}


@pytest.mark.parametrize("name", CONDITIONS)
def test_condition_shows_in_every_status(name):
    settings, event, device_status, additional, qualities = CONDITIONS[name]
    with connected(settings, TWO) as (bench, master):
        bench.apply(event or ONE)
        wait(bench, 1.5)
        reply = master.send(9, bytes([0, 1, 246, 245]))
        assert tuple(reply.data[8:33:8]) == qualities
        assert [reply.data[at : at + 4] == NAN for at in (4, 12, 20)] == [status < POOR for status in qualities[:3]]
        assert number(reply.data, 28) == pytest.approx(loop_ma(bench), abs=0.001)
        assert is_alarm(loop_ma(bench)) == bool(device_status & MALFUNCTION)
        assert reply.status == device_status | (MORE_STATUS if event else 0)
        assert master.read(48) == bytes.fromhex(additional)
        assert reply.data[0] == master.read(0)[16] == bytes.fromhex(additional)[6]


@pytest.mark.parametrize("fault", [{"junction": "open"}, {"adc": "stuck_high"}])
def test_value_that_has_failed_behind_a_fixed_current_is_nan_in_every_command(fault):
    with connected({"sensor1.type": "K"}, ONE) as (bench, master):
        master.read(40, f32(12))
        bench.apply(fault)
        wait(bench, 1.5)
        reply = master.send(3)
        assert (reply.status & (MALFUNCTION | FIXED), number(reply.data)) == (MALFUNCTION | FIXED, 12)
        values = [reply.data[at : at + 4] for at in (5, 10, 15)]
        assert [*values, master.read(1)[1:], master.read(2)[4:], master.read(33, b"\0")[2:]] == [NAN] * 6


def test_watchdog_restart_shows_in_command_48():
    with connected({}, ONE) as (bench, master):
        bench.apply({"cpu": "hang"})
        wait(bench, 5)
        reply = master.send(48)
        assert (reply.status, reply.data[8]) == (COLD_START | MORE_STATUS, 0x08)

"""Ten years of a chattering sensor, against the figures in docs/storage.md."""

from types import SimpleNamespace

import pytest

from headtx.diagnostics import records
from headtx.storage.budget import WriteBudget
from host_tests.kit import altered, bench

TEN_YEARS = 10 * 365 * 86400
BUDGETS = (records.LOG_BUDGET, records.LIFETIME_BUDGET, records.RECORDER_BUDGET)
ERASES_A_WRITE = 4  # at the most: two blocks of data, a block of the directory, and one for wear levelling
FREE_BLOCKS, RATED_ERASES = 250, 100_000


def test_budget_that_is_always_asked_for_more_spares_the_flash_for_ten_years():
    writes = 0
    for burst, interval in BUDGETS:
        budget = WriteBudget(burst, interval, 0, spent=False)
        for now in range(0, TEN_YEARS, 300):
            while budget.allows(now):
                budget.spend(now)
                writes += 1
    assert writes == pytest.approx(TEN_YEARS / 600 + TEN_YEARS / 1800 + TEN_YEARS / 3600, abs=100)
    assert writes * ERASES_A_WRITE / FREE_BLOCKS < RATED_ERASES / 5


def test_real_records_keep_to_the_budget_through_a_day_of_chatter():
    clock = SimpleNamespace(now=0)
    clock.since = lambda stamp: clock.now - stamp
    writes = []
    flash = SimpleNamespace(
        lines=lambda name, last_bytes: [], count_lines=lambda name: 0, load=lambda name, decode: False
    )
    flash.append = flash.overwrite = flash.replace = lambda name, *pieces: writes.append(sum(map(len, pieces)))
    sensor = SimpleNamespace(name="sensor1", value=None, reader=None)
    wiring = SimpleNamespace(leads=[None] * 4, loop_ohms=None, baseline=None)
    junction = SimpleNamespace(celsius=25.0, confirmed=25.0)
    transmitter = SimpleNamespace(
        scheduler=SimpleNamespace(
            inputs=[sensor] * 2, wirings=[wiring] * 2, junction=junction, adc_errors=0, adc_error=""
        ),
        loop=SimpleNamespace(ma=22.0, errors=0, error=""),
        settings=SimpleNamespace(sensor=lambda n: None),
        standing={},
        hard=("sensor1.open",),
    )
    kept = records.Records(transmitter, flash, clock, ("power", ""))
    for second in range(86400):
        clock.now += 1000
        transmitter.found = {"sensor1.open": "lead 3"} if second % 2 else {}
        sensor.value = float(second)  # a new extreme every time
        kept.observe()
        kept.store()
    assert 250 < len(writes) <= 90 + 144 + 48 + 24
    assert max(writes) < 2 * 4096


def test_device_that_keeps_restarting_soon_stops_writing():
    events = [(3 + 3 * n + 0.01 * n * n, {"cpu": "exception"}) for n in range(14)]
    each_report_differs = ("headtx/boot.py", "crash(error)", "crash(OSError(__import__('time').ticks_ms()))")
    result = bench(46, {}, {"sensor1.celsius": 50}, events, sources=altered(each_report_differs))
    assert len(result.restarts) == 14
    assert max(t for t, what in result.flash_writes if "crash" not in what) < 20
    assert sum(what == "write crash.txt" for _, what in result.flash_writes) == 5

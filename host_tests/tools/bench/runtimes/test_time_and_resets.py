import pytest

FEEDING = """
    print(machine.reset_cause(), time.ticks_ms())
    dog, spi = WDT(timeout=2000), SPI(1)
    try:
        while True:
            dog.feed()
            spi.write(b"x")
            time.sleep_ms(10)
    finally:
        Pin(5, Pin.OUT, value=1)
"""


def test_run_until_stops_exactly_and_the_hardware_hears_of_no_later_time(boot):
    rig = boot(FEEDING)
    for step in range(1, 200):
        t = step * 0.00317
        rig.mcu.run_until(t)
        assert rig.mcu.now == t
        assert all(call[0] <= t for call in rig.hardware.calls)
    assert len(rig.hardware.calls) == 38  # one each 10 ms from 0.25 s to 0.63 s


def test_a_run_is_the_same_however_it_is_sliced_and_whichever_interpreter_runs_it(boot_cpython, boot_micropython):
    whole, sliced = boot_cpython(FEEDING), boot_micropython(FEEDING)
    whole.mcu.run_until(1.0)
    for step in range(1, 778):
        sliced.mcu.run_until(step / 777)
    assert whole.hardware.calls
    assert sliced.hardware.calls == whole.hardware.calls


def test_time_cannot_go_back(boot):
    rig = boot("")
    rig.mcu.run_until(1.0)
    with pytest.raises(ValueError, match="already"):
        rig.mcu.run_until(0.5)


@pytest.mark.parametrize(("unit", "per_second"), [("ms", 1000), ("us", 1_000_000)])
def test_ticks_wrap_at_two_to_the_thirtieth(boot, unit, per_second):
    main = f"""
        first = time.ticks_{unit}()
        time.sleep_ms(500)
        last = time.ticks_{unit}()
        print(first, last, time.ticks_diff(last, first), time.ticks_add(first, {per_second // 2}))
    """
    first, last, elapsed, due = map(int, boot(main, uptime=2**30 / per_second - 0.5).lines()[0].split())
    assert first == pytest.approx(2**30 - per_second / 4, abs=10)
    assert (last, due) == pytest.approx((per_second / 4, per_second / 4), abs=20)
    assert elapsed == pytest.approx(per_second / 2, abs=10)


def test_watching_the_clock_takes_time(boot):
    assert boot("while time.ticks_ms() < 255: pass\nprint('done')").lines() == ["done"]


@pytest.mark.parametrize(
    ("port", "line", "error"),
    [
        ("rp2", "time.sleep_ms(1.5)", "TypeError"),
        ("rp2", "time.ticks_add(0, 2**29)", "OverflowError"),
        ("rp2", "WDT(timeout=8389)", "ValueError: timeout exceeds 8388"),
        ("rp2", "machine.RTC", "AttributeError"),
        ("rp2", "machine.HARD_RESET", "AttributeError"),
        ("esp32", "machine.mem32", "AttributeError"),
        ("esp32", "machine.RTC().memory(bytes(2049))", "ValueError: buffer too long"),
    ],
)
def test_misuse_raises_in_the_firmware(boot, port, line, error):
    assert boot(line, port=port).lines()[-1].startswith(error)


def test_a_hang_lasts_until_the_watchdog_and_runs_no_clean_up(boot):
    rig = boot(FEEDING, uptime=100)
    assert rig.lines(1.0) == ["1 100250"]
    last_feed = rig.hardware.calls[-1][0]
    rig.hardware.calls.clear()
    rig.mcu.upset("hang")
    assert rig.lines(3.1) == []
    assert rig.mcu.restarts == [(pytest.approx(last_feed + 2, abs=1e-4), "watchdog")]
    assert rig.hardware.untimed() == [("release_pins",)]
    assert rig.lines(4.0) == ["3 250"]


def test_a_hang_without_a_watchdog_lasts_until_the_power_is_cycled(boot):
    rig = boot("while True:\n print('up')\n time.sleep_ms(1000)")
    assert rig.lines(1.0) == ["up"]
    rig.mcu.upset("hang")
    assert rig.lines(100.0) == []
    rig.mcu.power_cycle()
    assert rig.hardware.calls == [(100.0, "power_cycle")]
    assert rig.lines(101.0) == ["up"]
    assert rig.mcu.restarts == [(100.0, "power")]


@pytest.mark.parametrize(("what", "error"), [("exception", "RuntimeError"), ("out_of_memory", "MemoryError")])
def test_an_upset_makes_one_spi_call_raise(boot, what, error):
    rig = boot("""
        spi = SPI(1)
        while True:
            try:
                spi.write(b"x")
            except Exception as error:
                print(type(error).__name__)
            time.sleep_ms(10)
    """)
    assert rig.lines(0.5) == []
    rig.mcu.upset(what)
    assert rig.lines(1.0) == [error]


def test_the_watchdog_still_fires_at_the_repl(boot):
    rig = boot("WDT(timeout=1000)\nraise KeyError(7)")
    rig.mcu.run_until(1.0)
    printed = rig.mcu.receive()
    assert b'  File "main.py", line 3, in <module>\r\nKeyError: 7\r\n' in printed
    assert printed.endswith(b">>> ")
    rig.mcu.run_until(2.0)
    assert rig.mcu.restarts == [(pytest.approx(1.25, abs=1e-3), "watchdog")]


def test_the_pico_watchdog_can_be_stopped_and_feeding_does_not_restart_it(boot):
    rig = boot("dog = WDT(timeout=1000)\nmachine.mem32[0x4005B000] = 1 << 30\ndog.feed()")
    assert rig.lines(20.0) == []
    assert rig.mcu.restarts == []


@pytest.mark.parametrize(
    ("port", "load", "store", "expected"),
    [
        ("rp2", "machine.mem32[0x4005800C]", "machine.mem32[0x4005800C] = 0xFFFFFFFE", ["1 0", "3 -2"]),
        ("esp32", "machine.RTC().memory()", "machine.RTC().memory(b'm')", ["1 b''", "2 b'm'"]),
    ],
)
def test_a_marker_survives_a_reset_but_not_a_power_cycle(boot, port, load, store, expected):
    main = f"""
        print(machine.reset_cause(), {load})
        time.sleep_ms(10)
        if not {load}:
            {store}
            machine.reset()
    """
    rig = boot(main, port=port)
    assert rig.lines(1.0) == expected
    rig.mcu.power_cycle()
    assert rig.lines(2.0) == expected
    assert [cause for _, cause in rig.mcu.restarts] == ["reset", "power", "reset"]


def test_a_register_that_is_not_modelled_ends_the_run(boot):
    with pytest.raises(NotImplementedError, match="0x40014000"):
        boot("machine.mem32[0x40014000]").lines()

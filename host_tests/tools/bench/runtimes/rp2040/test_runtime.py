import pytest

from headtx_tools.bench.interfaces import Image
from headtx_tools.bench.runtimes.rp2040 import Rp2040Runtime
from headtx_tools.errors import UserError
from headtx_tools.install import image
from host_tests.rp2040.breadboard import Breadboard, printed, start

needs_image = pytest.mark.rp2040

# Counts its starts in the watchdog's scratch register, and resets itself when a key is typed.
WATCHED = """
    import machine, select, sys, time
    machine.mem32[0x4005800C] += 1
    dog, keys = machine.WDT(timeout=500), select.poll()
    keys.register(sys.stdin, select.POLLIN)
    time.sleep_ms(50)
    print(machine.reset_cause(), machine.mem32[0x4005800C], time.ticks_ms() < 100)
    while not keys.poll(100):
        dog.feed()
    machine.reset()
"""


@needs_image
def test_frozen_modules_run_on_micropython_1_25_in_single_precision():
    program = """
        import sys, time, pkg.part
        time.sleep_ms(50)
        print(sys.implementation.version[1], pkg.part.__file__, pkg.part.lost(1.0))
    """
    modules = {"pkg/__init__.py": b"", "pkg/part.py": b"def lost(x: float) -> bool: return x + 1e-8 == x"}
    pico = start(program, modules=modules, files={"data.txt": b"kept"})
    assert printed(pico, 0.1)[:3] == ["25", "pkg/part.py", "True"]
    assert pico.files() == {"data.txt": b"kept"}


@needs_image
def test_a_hang_lasts_until_the_watchdog_and_scratch_survives_all_but_power_loss():
    board = Breadboard()
    pico = start(WATCHED, board)
    assert printed(pico, 1.0) == ["1", "1", "True"]
    assert pico.restarts == []

    pico.upset("hang")
    assert printed(pico, 1.0) == ["3", "2", "True"]
    pico.send(b"x")
    assert printed(pico, 1.0) == ["3", "3", "True"]
    pico.power_cycle()
    assert printed(pico, 1.0) == ["1", "1", "True"]

    times, causes = zip(*pico.restarts, strict=True)
    assert causes == ("watchdog", "reset", "power")
    assert 1.4 <= times[0] <= 1.5  # fed within the last 100 ms
    assert board.resets == list(zip(times, ("pins", "pins", "power"), strict=True))


@needs_image
def test_the_watchdog_is_off_after_it_has_fired_or_been_stopped():
    pico = start("""
        import machine
        if machine.reset_cause() == machine.PWRON_RESET:
            machine.WDT(timeout=100)
    """)
    pico.run_until(5000)
    assert [cause for _, cause in pico.restarts] == ["watchdog"]

    pico = start("import machine; machine.WDT(timeout=100); machine.mem32[0x4005B000] = 1 << 30")
    pico.run_until(5000)
    assert pico.restarts == []


@needs_image
def test_awake_cycles_count_work_but_not_sleep():
    pico = start("""
        import time
        time.sleep_ms(200)
        began = time.ticks_us()
        while time.ticks_diff(time.ticks_us(), began) < 10_000:
            pass
        time.sleep_ms(10_000)
    """)
    counts = []
    for t in (0.1, 0.19, 0.3):
        pico.run_until(t)
        counts.append(pico.awake_cycles)
    assert counts[1] == counts[0]
    assert counts[2] - counts[1] == pytest.approx(0.010 * 125e6, rel=0.02)
    pico.power_cycle()
    assert pico.awake_cycles == counts[2]


@needs_image
def test_the_divider_agrees_with_python():
    pairs = [(a, b) for a in (0, 7, -7, 2**30 - 1, -(2**30)) for b in (1, 3, -3, 2**29 + 1)]
    pico = start(f"""
        import time
        time.sleep_ms(50)
        for a, b in {pairs}:
            print(a // b, a % b)
    """)
    assert printed(pico, 0.1)[: 2 * len(pairs)] == [str(part) for a, b in pairs for part in divmod(a, b)]


@needs_image
def test_a_run_repeats_exactly_however_it_is_cut_into_steps():
    program = """
        import machine, time
        spi = machine.SPI(0, baudrate=100_000, sck=machine.Pin(18), mosi=machine.Pin(19), miso=machine.Pin(16))
        for _ in range(20):
            spi.write(b"abcd")
            time.sleep_ms(1)
        open("note", "w").close()
    """
    runs = []
    for steps in (1, 997):
        board = Breadboard()
        pico = start(program, board)
        for step in range(1, steps + 1):
            t = 0.1 * step / steps
            pico.run_until(t)
            assert pico.now == t
            assert all(when <= t for when, _, _ in board.transfers)
        runs.append((pico.awake_cycles, [when for when, _, _ in board.transfers]))
    assert len(runs[0][1]) == 80
    assert runs[1][0] == runs[0][0]
    assert runs[1][1] == pytest.approx(runs[0][1], abs=1e-7)


@needs_image
@pytest.mark.parametrize("what", ["exception", "out_of_memory"])
def test_an_upset_that_the_image_cannot_have_names_another_runtime(what):
    with pytest.raises(UserError, match=f"{what}.*cpython"):
        start("").upset(what)


def test_uptime_is_refused():
    with pytest.raises(UserError, match="uptime"):
        Rp2040Runtime(Breadboard(), Image({}), 1000)


def test_a_board_of_another_port_is_refused():
    board = Breadboard()
    board.port = "esp32"
    with pytest.raises(UserError, match=r"emulates a Pico.*esp32"):
        Rp2040Runtime(board, Image({}), 0)


def test_a_wrong_image_is_refused(tmp_path, monkeypatch):
    (tmp_path / "other.uf2").write_bytes(b"UF2\n")
    monkeypatch.setenv(image.VARIABLE, str(tmp_path / "other.uf2"))
    with pytest.raises(UserError, match=r"other\.uf2 is not the stock"):
        start("")

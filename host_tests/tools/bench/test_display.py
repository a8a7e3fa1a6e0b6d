"""`machine.I2C`, the display's connector and the LED. The emulator runs MicroPython's own driver."""

import errno

import pytest
from click.testing import CliRunner
from PIL import Image

from headtx_tools.bench.report import screen
from headtx_tools.cli import main
from host_tests.tools.bench.programs import READY, RUNTIMES, offences, plan, printed, running


def bus(pins="scl=Pin(5), sda=Pin(4)", more=""):
    return f"""
        i2c = machine.I2C(0, {pins}, {more})
        def tried(*data):
            start = time.ticks_us()
            try:
                result = i2c.writeto(*data)
            except OSError as error:
                result = -error.args[0]
            print(result, time.ticks_diff(time.ticks_us(), start) / 1000)
    """


ESP32 = "scl=Pin(22), sda=Pin(21)"
DRAW = """
    i2c.writeto(0x3C, bytes.fromhex("00 2000 a1 c8 8d14 af".replace(" ", "")))
    i2c.writevto(0x3C, (b"\\x40", b"\\x01\\x80", bytes(1022)))
"""
DRAWN = {(0, 0), (1, 7)}


def lit(picture):
    return {(x, y) for y, row in enumerate(picture) for x, on in enumerate(row) if on}


def results(words):
    return [int(word) for word in words[::2]], [float(word) for word in words[1::2]]


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_a_picture_arrives_and_outlasts_the_cpu(runtime):
    with running(bus(), "print(i2c.scan())\n", DRAW, runtime=runtime, world={"display": "ok"}) as session:
        assert printed(session, 0.45) == ["[60]"]
        session.apply({"cpu": "hang"})
        session.run_until(0.6)
        assert lit(session.display()) == lit(session.result().display) == DRAWN
        assert offences(session) == []
        session.apply({"power": "cycle"})
        assert lit(session.display()) == set()


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_errors_and_times_are_those_of_the_rp2_port(runtime):
    program = """
        tried(0x3C, b"\\x40" + bytes(99))
        tried(0x3D, b"\\x00")
        tried(0x3D, b"")
        tried(0x3C, b"\\x40" + bytes(400))
        time.sleep_ms(400)
        print(Pin(5)() + Pin(4)(), 0)
        tried(0x3C, b"\\x00\\xe3")
        time.sleep_ms(400)
        tried(0x3C, b"\\x00\\xe3")
    """
    with running(bus(more="timeout=5000"), program, runtime=runtime, world={"display": "ok"}) as session:
        words = printed(session, READY)
        session.apply({"display": "stuck"})
        words += printed(session, 0.7)
        session.apply({"display": "ok"})
        outcomes, ms = results(words + printed(session, 1.2))
    assert outcomes == [100, -errno.EIO, -errno.ENODEV, -errno.ETIMEDOUT, 0, -errno.ETIMEDOUT, 2]
    assert 101 * 9 / 400 < ms[0] < 2.6
    assert max(ms[1:3]) < 0.4
    assert 5 <= ms[3] < 5.4
    assert 5 <= ms[5] < 5.4


@pytest.mark.parametrize(
    ("state", "outcome", "least_ms", "most_ms"),
    [("ok", 401, 9, 9.2), ("absent", -errno.ENODEV, 0, 0.1), ("stuck", -errno.ETIMEDOUT, 1000, 41_000)],
)
def test_an_esp32_waits_far_beyond_its_timeout_for_a_stuck_bus(state, outcome, least_ms, most_ms):
    program = "tried(0x3C, b'\\x40' + bytes(400))"
    with running(bus(ESP32, "timeout=20000"), program, board="esp32", world={"display": state}) as session:
        (result,), (ms,) = results(printed(session, 45))
    assert result == outcome
    assert least_ms < ms < most_ms


@pytest.mark.parametrize(("timeout_us", "least", "most"), [(3000, 20, 20), (19_999, 1, 19), (20_000, 0, 0)])
def test_an_esp32_rounds_its_timeout_down_to_ticks_of_10_ms(timeout_us, least, most):
    program = "for _ in range(20): tried(0x3C, b'\\x40' + bytes(54))"
    with running(bus(ESP32, f"timeout={timeout_us}"), program, board="esp32", world={"display": "ok"}) as session:
        outcomes, _ = results(printed(session, 1))
    assert len(outcomes) == 20
    assert least <= outcomes.count(-errno.ETIMEDOUT) <= most


def test_a_module_that_was_unplugged_has_forgotten_everything():
    program = "time.sleep_ms(5000); i2c.writeto(0x3C, b'\\x00\\x21\\x00\\x7f\\x8d\\x14\\xaf')"
    with running(bus(), DRAW, program, world={"display": "ok"}) as session:
        session.run_until(0.5)
        session.apply({"display": "stuck"})
        assert lit(session.display()) == DRAWN
        session.apply({"display": "absent"})
        assert session.display() is None
        session.apply({"display": "ok"})
        session.run_until(5)
        assert lit(session.display()) == set()
        session.run_until(6)
        assert 3500 < len(lit(session.display())) < 4700
        assert offences(session) == []  # the program could not know that page addressing was back


@pytest.mark.parametrize(
    ("setup", "outcome", "offence"),
    [
        (bus("scl=Pin(9), sda=Pin(8)"), -errno.EIO, "SCL and SDA on GPIO 9 and 8, where no display is wired"),
        (bus(more="freq=1_000_000"), 2, "I2C clock of 1000 kHz; the limit is 400 kHz"),
    ],
)
def test_a_wrong_bus_is_a_violation(setup, outcome, offence):
    with running(setup, "tried(0x3C, b'\\x00\\xe3')", world={"display": "ok"}) as session:
        assert results(printed(session, READY))[0] == [outcome]
        assert offences(session) == [f"SSD1306: {offence}"]


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_led_is_recorded_at_each_change(runtime):
    program = """
        led = Pin(25, Pin.OUT, value=0)
        for level in (1, 1, 0, 1):
            led(level)
            time.sleep_ms(20)
    """
    with running(program, runtime=runtime) as session:
        session.runtime.run_until(0.4)
        session.apply({"power": "cycle"})
        times, levels = zip(*session.result().led, strict=True)
    assert levels == (True, False, True, False)
    assert (times[1] - times[0], times[2] - times[1], times[3]) == pytest.approx((0.04, 0.02, 0.4), abs=1e-3)


def test_the_picture_shows_each_pixel_in_its_place(tmp_path):
    picture = [[(x, y) in {(0, 0), (127, 1), (5, 63)} for x in range(128)] for y in range(64)]
    (path := tmp_path / "a.png").write_bytes(screen.render(picture))
    with Image.open(path) as image:
        grey = image.convert("L")
    assert grey.size == (803, 419)
    assert [[grey.getpixel((20 + 6 * x, 20 + 6 * y)) > 128 for x in range(128)] for y in range(64)] == picture


def test_the_option_plugs_a_display_in_only_if_the_scenario_is_silent():
    assert [world.display for world in plan(at=[{"t": 1, "adc": "noise"}]).with_display().worlds] == ["ok", "ok"]
    assert [world.display for world in plan(at=[{"t": 1, "display": "ok"}]).with_display().worlds] == ["absent", "ok"]


@pytest.mark.parametrize(
    ("world", "name", "refusal"),
    [("", "a.png", None), ("", "a.svg", "use .png"), ('display = "absent"', "a.png", "plug it in")],
)
def test_sim_saves_the_display_or_says_why_not(tmp_path, world, name, refusal):
    (case := tmp_path / "case.toml").write_text(f"duration = 0.5\n[world]\n{world}")
    result = CliRunner().invoke(main, ["sim", str(case), "--display", str(tmp_path / name)])
    if refusal:
        assert (result.exit_code, refusal in result.stderr, (tmp_path / name).exists()) == (2, True, False)
    else:
        assert result.exit_code == 0
        assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")

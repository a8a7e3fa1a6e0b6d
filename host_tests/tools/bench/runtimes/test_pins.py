import pytest

from headtx_tools.bench.interfaces import SpiBus


def test_an_output_starts_at_its_given_level_and_is_let_go_as_an_input(boot):
    rig = boot("pin = Pin(17, Pin.OUT, value=1)\npin(0)\npin.value(1)\nprint(pin())\nPin(17, Pin.IN)\npin(0)")
    assert rig.lines() == ["1"]
    assert rig.hardware.untimed() == [("pin", 17, True), ("pin", 17, False), ("pin", 17, True), ("pin", 17, None)]


def test_a_pull_up_counts_only_on_a_floating_pin_that_has_one(boot):
    rig = boot("print([Pin(n, Pin.IN, Pin.PULL_UP).value() for n in (32, 33, 34)], Pin(4, Pin.IN)())", port="esp32")
    rig.hardware.inputs[33] = False
    assert rig.lines() == ["[1, 0, 0] 0"]


def test_spi_reaches_the_hardware_as_set_up_and_takes_its_wire_time(boot):
    rig = boot("""
        spi = SPI(0, baudrate=5_000_000, polarity=1, phase=0, sck=Pin(2), mosi=Pin(3), miso=Pin(4))
        reply = bytearray(4)
        spi.write_readinto(b"\\x00\\x0f", memoryview(reply)[1:3])
        spi.write(bytearray(600))
        spi.write(b"z")
        print(list(reply))
    """)
    assert rig.lines() == ["[0, 255, 240, 0]"]
    first, long, last = rig.hardware.calls
    assert first[1:] == ("spi", SpiBus(mode=2, hz=4.8e6, sck=2, mosi=3, miso=4), b"\x00\x0f")  # 48 MHz / 10
    assert last[0] - long[0] == pytest.approx(600 * 8 / 4.8e6, abs=10e-6)


def test_making_a_gpio_of_an_spi_pin_takes_it_from_the_bus(boot):
    rig = boot("spi = SPI(0)\nPin(16, Pin.IN)\nspi.write(b'x')")
    assert rig.lines() == []
    assert rig.hardware.untimed() == [("spi", SpiBus(mode=0, hz=1e6, sck=18, mosi=19, miso=None), b"x")]


@pytest.mark.parametrize(
    ("port", "line", "message"),
    [
        ("rp2", "Pin(30)", "invalid pin"),
        ("rp2", "SPI(2)", "SPI(2) doesn't exist"),
        ("rp2", "SPI(0, sck=Pin(10))", "bad SCK pin"),
        ("rp2", "SPI(1, mosi=Pin(12))", "bad MOSI pin"),
        ("rp2", "SPI(1).write_readinto(b'ab', bytearray(3))", "buffers must be the same length"),
        ("esp32", "Pin(24)", "invalid pin"),
        ("esp32", "Pin(34, Pin.OUT)", "pin can only be input"),
        ("esp32", "SPI(0)", "SPI(0) doesn't exist"),
        ("esp32", "SPI(2, mosi=Pin(35))", "bad MOSI pin"),
    ],
)
def test_what_the_port_refuses_is_refused(boot, port, line, message):
    assert boot(line, port=port).lines()[-1] == f"ValueError: {message}"


@pytest.mark.parametrize(
    ("method", "line"),
    [
        ("spi_transfer", "SPI(1).write(b'x')"),
        ("pin_write", "Pin(1, Pin.OUT)"),
        ("pin_read", "Pin(1)()"),
        ("release_pins", "machine.reset()"),
    ],
)
def test_the_firmware_cannot_swallow_a_bug_in_the_hardware_model(boot, method, line):
    def broken(*arguments):
        raise ValueError("model bug")

    rig = boot(f"try:\n {line}\nexcept Exception:\n pass")
    setattr(rig.hardware, method, broken)
    with pytest.raises(ValueError, match="model bug"):
        rig.mcu.run_until(1.0)
    with pytest.raises(RuntimeError, match="failed"):
        rig.mcu.run_until(2.0)

import tracemalloc
from dataclasses import replace

import pytest

from headtx_tools.bench.boards import make_hardware
from headtx_tools.bench.interfaces import SpiBus
from headtx_tools.bench.world import Ramp, World
from headtx_tools.errors import UserError
from host_tests.tools.bench.boards.probe import ADC_BUS, ADC_CS, CONFIG, ID, IO_1, S2, D, Probe, sensor


def test_an_unknown_board_names_the_known_ones():
    with pytest.raises(UserError, match=r"'uno'.*pico or esp32"):
        make_hardware("uno", World(), ideal=True, seed=1)


def test_the_esp32_has_the_same_chips_on_other_pins():
    probe = Probe()
    probe.hardware = make_hardware("esp32", World(write_protect=True), ideal=True, seed=1)
    assert probe.frame(b"\x45\0", SpiBus(3, 1e6, 18, 23, 19), 4)[1] == 0x14
    probe.frame(b"\x01\x80\0", SpiBus(1, 1e6, 25, 26, 35), 13)
    probe.hardware.pin_write(probe.t, 32, True)
    assert (probe.hardware.port, probe.loop_ma) == ("esp32", pytest.approx(13.6))
    assert (probe.hardware.contact[-1][1], probe.hardware.pin_read(probe.t, 33)) == (True, False)


@pytest.mark.parametrize(
    ("bus", "cs", "words"),
    [
        (replace(ADC_BUS, mode=0), ADC_CS, "mode 0"),
        (replace(ADC_BUS, hz=8e6), ADC_CS, "8 MHz"),
        (replace(ADC_BUS, miso=20), ADC_CS, "GPIO 19 and 20"),
        (replace(ADC_BUS, mosi=3), ADC_CS, "GPIO 3 and 16"),
        (replace(ADC_BUS, sck=2), ADC_CS, "GPIO 2"),
        (ADC_BUS, 21, "chip select"),
    ],
)
def test_a_wrong_bus_is_reported_and_gives_no_identity(bus, cs, words):
    probe = Probe()
    assert probe.frame(b"\x45\0", bus, cs)[1] != 0x14
    assert words in probe.violations[0]


def test_a_repeated_mistake_does_not_fill_the_list():
    probe = Probe().start()
    for _ in range(1000):
        probe.write(IO_1, 0x700)
    assert 0 < len(probe.violations) < 10


def test_a_reset_of_the_microcontroller_drops_the_contact_and_the_frame_without_blame():
    probe = Probe().start()
    hardware = probe.hardware
    hardware.pin_write(1, 14, True)
    hardware.pin_write(1, ADC_CS, False)
    hardware.spi_transfer(1, ADC_BUS, b"\x19\x01")
    hardware.release_pins(2)
    probe.t = 2
    assert hardware.contact == [(0, False), (1, True), (2, False)]
    assert (probe.read(CONFIG), probe.violations) == (0x0860, [])


def test_a_power_cycle_resets_both_chips():
    probe = Probe().start()
    probe.dac(1, 0x8000)
    probe.hardware.power_cycle(probe.t)
    assert (probe.loop_ma, probe.frame(b"\x40\0")[1]) == (3.2, 0x90)


def test_the_jumper_grounds_its_pin_and_the_selects_are_pulled_up():
    probe = Probe()
    assert [probe.hardware.pin_read(0, gpio) for gpio in (15, 17, 13, 14, 22)] == [None, True, True, False, None]
    probe.change(write_protect=True)
    assert probe.hardware.pin_read(0, 15) is False


@pytest.mark.parametrize(("fault", "reply"), [("stuck_low", b"\0\0\0"), ("stuck_high", b"\xff\xff\xff")])
def test_a_stuck_adc_data_line_hides_replies_but_passes_writes(fault, reply):
    probe = Probe().start()
    probe.change(adc=fault)
    probe.write(CONFIG, 0x0123)
    assert probe.frame(b"\x45\0\0") == reply
    probe.change(adc="ok")
    assert (probe.read(CONFIG), probe.read(ID)) == (0x0123, 0x14)


def test_a_noisy_data_line_flips_a_few_percent_of_the_bits():
    probe = Probe().start()
    probe.change(adc="noise")
    flips = sum((int.from_bytes(probe.frame(b"\x45\0\0")[1:]) ^ 0x1476).bit_count() for _ in range(500))
    assert 0.02 < flips / (500 * 16) < 0.05


def test_a_seed_repeats_exactly_and_another_differs():
    def run(seed):
        probe = Probe(sensor("celsius", Ramp(0, 100, 0, 1)), ideal=False, seed=seed).start()
        return [probe.ohms() for _ in range(5)]

    assert run(1) == run(1) != run(2)


def test_memory_does_not_grow_with_time():
    probe = Probe(sensor("ohms", Ramp(100, 101, 0, 1000)), ideal=False).start()

    def cycles(count):
        for _ in range(count):
            probe.ohms()
            probe.probe_ua(D)
            probe.probe_ua(S2)
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        assert -cycles(10) + cycles(60) < 50_000
    finally:
        tracemalloc.stop()

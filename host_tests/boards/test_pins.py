"""Each board's pins: as its page lists them, and as its MCU allows."""

import re

import pytest

from drawings.catalogue import ROOT, read_pins
from headtx_tools.payload import board_names

# From the GPIO summary in Espressif's ESP-IDF Programming Guide.
ESP32_GPIOS = {*range(20), 21, 22, 23, 25, 26, 27, *range(32, 40)}
ESP32_TRAPS = {"strapping": {0, 2, 5, 12, 15}, "console": {1, 3}, "flash": set(range(6, 12))}
ESP32_PSRAM = {16, 17}
ESP32_INPUT_ONLY = set(range(34, 40))

# Lines that another chip drives. Any other needs an output stage or, like the jumper, an internal pull-up.
DRIVEN_FROM_OUTSIDE = {"adc_miso", "dac_miso", "HART modem RXD", "HART modem CD"}


def table(board):
    """The page's pins as (used by name, kept free by purpose)."""
    page = (ROOT / "boards" / board / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| GP(?:IO)?(\d+) \| (.+?) \| (.+?) \|$", page, re.MULTILINE)
    used = [(name.strip("`"), int(gpio)) for gpio, name, _ in rows if name != "kept free"]
    free = [(purpose, int(gpio)) for gpio, name, purpose in rows if name == "kept free"]
    return used, free


def every_pin(board):
    return [*read_pins(board).items(), *table(board)[1]]


@pytest.mark.parametrize("board", board_names())
def test_pin_table_lists_exactly_the_pins_of_the_board_file(board):
    assert sorted(table(board)[0]) == sorted(read_pins(board).items())


@pytest.mark.parametrize("board", board_names())
def test_no_pin_has_two_jobs(board):
    gpios = [gpio for _, gpio in every_pin(board)]
    assert sorted(gpios) == sorted(set(gpios))


def test_esp32_pins_exist():
    assert {gpio for _, gpio in every_pin("esp32")} <= ESP32_GPIOS


@pytest.mark.parametrize("trap", ESP32_TRAPS)
def test_esp32_leaves_alone_the_pins_for(trap):
    assert [name for name, gpio in every_pin("esp32") if gpio in ESP32_TRAPS[trap]] == []


def test_esp32_firmware_uses_no_psram_pin():
    assert [name for name, gpio in read_pins("esp32").items() if gpio in ESP32_PSRAM] == []


def test_esp32_input_only_pins_carry_only_lines_driven_from_outside():
    assert {name for name, gpio in every_pin("esp32") if gpio in ESP32_INPUT_ONLY} <= DRIVEN_FROM_OUTSIDE


@pytest.mark.parametrize("chip", ["adc", "dac"])
def test_pico_spi_lines_are_on_pins_that_offer_them(chip):
    # RP2040 data sheet, GPIO functions: RX, CSn, SCK, TX repeat every four pins; SPI0 and SPI1 alternate every eight.
    gpios = [read_pins("pico")[f"{chip}_{line}"] for line in ("miso", "sck", "mosi")]
    assert [gpio % 4 for gpio in gpios] == [0, 2, 3]
    assert len({gpio // 8 % 2 for gpio in gpios}) == 1

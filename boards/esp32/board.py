"""An ESP32 with an AD7124-8 and an AD5421. README.md shows the wiring."""

from headtx.drivers import esp32, spi
from headtx.drivers.ad5421 import AD5421
from headtx.outputs.loop import CurrentLoop

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.accessory import Accessory
    from headtx.clock import Clock
    from headtx.device import Device
    from headtx.frontends.interface import FrontEnd

NAME = "esp32"
PINS = {
    "adc_sck": 18,
    "adc_mosi": 23,
    "adc_miso": 19,
    "adc_cs": 4,
    "dac_sck": 25,
    "dac_mosi": 26,
    "dac_miso": 35,
    "dac_cs": 13,
    "contact": 32,
    "write_protect": 33,
    "hart_tx": 27,
    "hart_rx": 36,
    "hart_rts": 14,
    "hart_cd": 34,
    "display_sda": 21,
    "display_scl": 22,
}
REFERENCE_OHMS = 4700
HAS = ("input1", "input2", "modem", "loop_volts")
CHIPS = ("ad7124", "ad5421", "ad5700", "ssd1306")

mcu = esp32


def output(clock: "Clock") -> CurrentLoop:
    return CurrentLoop(AD5421(*spi.connect(1, AD5421.SPI_MODE, 1_000_000, PINS, "dac")), clock)


def front_ends() -> "list[FrontEnd]":
    # Imported late, so that the loop is at the alarm current before the slow imports begin.
    from headtx.drivers.ad7124 import AD7124
    from headtx.frontends.ad7124 import AD7124FrontEnd

    return [AD7124FrontEnd(AD7124(*spi.connect(2, AD7124.SPI_MODE, 2_000_000, PINS, "adc")), REFERENCE_OHMS)]


def accessories(device: "Device", clock: "Clock") -> "list[Accessory]":
    from headtx.display import indicator
    from headtx.hart import port

    return port.attach(device, clock, PINS, uart=2) + indicator.attach(device, clock, PINS)

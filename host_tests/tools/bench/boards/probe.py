"""A hand on the Pico board's pins: raw SPI frames, written from the data sheets and not from the models."""

from dataclasses import replace

from headtx_tools.bench.boards import make_hardware
from headtx_tools.bench.interfaces import SpiBus
from headtx_tools.bench.world import Ramp, Sensor, World

ADC_BUS, ADC_CS = SpiBus(3, 1e6, 18, 19, 16), 17
DAC_BUS, DAC_CS = SpiBus(1, 1e6, 10, 11, 12), 13

STATUS, CONTROL, DATA, IO_1, IO_2, ID, ERROR, ERROR_EN, CLOCK_COUNT, CHANNEL = range(10)
CONFIG, FILTER, OFFSET, GAIN = 0x19, 0x21, 0x29, 0x31
RUN, IDLE, ALL_CHECKS = 0x0740, 0x0750, 0x07FAFC
SLOW, FAST = 0xEA0180, 0x000004
ON_RREF, ON_INTERNAL = 0x09E0, 0x0870
OPEN, CLOSE_A, CLOSE_B = 0x0C0000, 0x4C0000, 0x8C0000
UA_50, UA_250 = 0x100, 0x300
D, S1, S2, S3, S4, RET, RLO = 0, 6, 7, 8, 9, 14, 15


def crc(data):
    remainder = int.from_bytes(data) << 8
    while remainder.bit_length() > 8:
        remainder ^= 0x107 << (remainder.bit_length() - 9)
    return bytes([remainder])


def sensor(source, value, **fields):
    def ramp(number):
        return number if isinstance(number, Ramp) else Ramp.steady(number)

    fields.update({name: ramp(fields[name]) for name in ("emf_uv", "hum_mv") if name in fields})
    fields.update(leads=tuple(map(ramp, fields.get("leads", [0.1] * 4))), open=frozenset(fields.get("open", ())))
    return Sensor(source, ramp(value), **{"wires": 4, **fields})


def _size(address):
    if address in (STATUS, ID, CLOCK_COUNT):
        return 1
    return 2 if address in (CONTROL, IO_2) or CHANNEL <= address < FILTER else 3


class Hand:
    board = "pico"
    adc_bus = ADC_BUS

    def __init__(self, a=None, b=None, *, ideal=True, seed=1, **world):
        self.world = World(sensors=(a or Sensor(), b or Sensor()), **world)
        self.hardware = make_hardware(self.board, self.world, ideal=ideal, seed=seed)
        self.t = 0.0

    @property
    def violations(self):
        return [what for _, what in self.hardware.violations]

    def wait(self, seconds):
        self.t += seconds
        self.hardware.advance(self.t)

    def change(self, a=None, **world):
        self.world = replace(self.world, sensors=(a or self.world.sensors[0], self.world.sensors[1]), **world)
        self.hardware.set_world(self.t, self.world)

    def frame(self, data, bus=None, cs=ADC_CS, gap=40e-6):
        bus = bus or self.adc_bus
        self.t += gap
        self.hardware.pin_write(self.t, cs, False)
        reply = self.hardware.spi_transfer(self.t, bus, data)
        self.t += 8 * len(data) / bus.hz
        self.hardware.pin_write(self.t, cs, True)
        return reply

    @property
    def loop_ma(self):
        return self.hardware.trace[-1][1]


class Probe(Hand):
    checked = False

    def write(self, address, value):
        data = bytes([address]) + value.to_bytes(_size(address))
        self.frame(data + crc(data) if self.checked else data)

    def read(self, address, extra=0):
        command = bytes([0x40 | address])
        reply = self.frame(command + bytes(_size(address) + extra + self.checked))[1:]
        if self.checked:
            reply, check = reply[:-1], reply[-1:]
            assert check == crc(command + reply)
        return int.from_bytes(reply)

    def start(self):
        """Reset the converter and leave it idle in mid power, with the CRC and all checks on."""
        self.frame(b"\xff" * 8)
        self.checked = False
        self.wait(0.004)
        self.read(STATUS)
        self.write(CONTROL, IDLE)
        self.write(ERROR_EN, ALL_CHECKS)
        self.checked = True
        self.read(ERROR)
        return self

    def begin(self, plus, minus, io, config, *, digital=SLOW, bias=0, wait=0.006, control=RUN):
        """Set up a step and restart the filter; returns the time of the restart."""
        for address, value in ((IO_2, bias), (IO_1, io), (CONFIG, config), (FILTER, digital)):
            self.write(address, value)
        self.write(CHANNEL, 0x8000 | plus << 5 | minus)
        self.wait(wait)
        self.write(CONTROL, control)
        restarted = self.t
        self.code()
        self.read(ERROR)
        return restarted

    def await_result(self, poll=0.002):
        give_up = self.t + 5
        while self.read(STATUS) & 0x80:
            assert self.t < give_up
            self.wait(poll)

    def code(self):
        return self.read(DATA, extra=1) >> 8

    def result(self):
        """The next result, as a part of full scale."""
        self.await_result()
        return self.code() / 2**23 - 1

    def ohms(self, plus=S2, minus=S3, io=CLOSE_A | UA_250 | D, pga=3, **step):
        self.begin(plus, minus, io, ON_RREF + pga, **step)
        return 4700 * self.result() / 2**pga

    def volts(self, plus, minus, io, pga, **step):
        self.begin(plus, minus, io, ON_INTERNAL + pga, **step)
        return 2.5 * self.result() / 2**pga

    def millivolts(self, pga=5, **step):
        return 1e3 * self.volts(S1, S4, OPEN, pga, bias=1 << D, **step)

    def probe_ua(self, pin, switches=CLOSE_A):
        return 1e6 * self.volts(RET, RLO, switches | UA_250 | pin, 1, digital=FAST, wait=0.004) / 4700

    def calibrate(self, pga=3):
        self.begin(3, 3, OPEN | UA_250 | RET, ON_RREF + pga, control=IDLE)
        self.write(OFFSET, 0x800000)
        for mode in (6, 5):
            self.write(CONTROL, RUN | mode << 2)
            self.await_result()

    def dac(self, command, value=0, check=False):
        data = bytes([command]) + value.to_bytes(2)
        return int.from_bytes(self.frame(data + crc(data) if check else data, DAC_BUS, DAC_CS)[1:3])

    def dac_read(self, command):
        self.dac(0x80 | command)
        return self.dac(0x09)

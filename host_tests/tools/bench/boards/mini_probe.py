"""A hand on the pico-mini's pins. A step is the ADS1220's four registers in hex."""

from headtx_tools.bench.interfaces import SpiBus
from host_tests.tools.bench.boards.probe import DAC_CS, Hand

DAC_BUS = SpiBus(0, 1e6, 10, 11, 12)
RESET, START, POWERDOWN = b"\x06", b"\x08", b"\x02"
FOUR_WIRE, THERMOCOUPLE, DIE, PROBE = "55 00 54 A0", "05 00 10 00", "05 02 10 00", "95 80 04"
XFER, NOP, WR_MODE, DACCODE, ERR_CONFIG, ERR_LOW, ERR_HIGH, DAC_RESET, STATUS = range(1, 10)


class MiniProbe(Hand):
    board = "pico-mini"
    adc_bus = SpiBus(1, 1e6, 18, 19, 16)

    def __init__(self, *sensors, **options):
        super().__init__(*sensors, **options)
        self.wait(0.001)

    @property
    def ready(self):
        return not self.hardware.pin_read(self.t, 20)

    def write(self, step):
        return self.frame(b"\x43" + bytes.fromhex(step))

    def registers(self):
        return self.frame(b"\x23" + bytes(4))[1:].hex(" ").upper()

    def begin(self, step, wait=0.006):
        self.write(step)
        self.wait(wait)
        self.frame(START)

    def await_result(self, poll=0.005):
        """The seconds that it took."""
        began = self.t
        while not self.ready:
            assert self.t < began + 1
            self.wait(poll)
        return self.t - began

    def data(self):
        return int.from_bytes(self.frame(b"\x10\0\0\0")[1:], signed=True)

    def code(self, step, **options):
        self.begin(step, **options)
        self.await_result()
        return self.data()

    def part(self, step, **options):
        """The input as a part of the reference."""
        return self.code(step, **options) / 2**23 / 2 ** (int(step[1], 16) >> 1)

    def ohms(self, step=FOUR_WIRE, **options):
        return 4020 * self.part(step, **options)

    def volts(self, step, **options):
        return 2.048 * self.part(step, **options)

    def probe_ua(self, routing):
        return 1e6 * self.volts(f"{PROBE} {routing}") / 402

    def die_celsius(self):
        return (self.code(DIE) >> 10) / 32

    def dac(self, command, value=0):
        return self.frame(bytes([command]) + value.to_bytes(2), DAC_BUS, DAC_CS)

    def dac_read(self, address):
        self.dac(0x80 | address)
        reply = self.dac(NOP)
        assert reply[0] == 0x80 | address
        return int.from_bytes(reply[1:])

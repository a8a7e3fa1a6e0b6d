"""Stand-in hardware for small test programs on the emulated Pico: it only takes notes."""

from textwrap import dedent

from headtx_tools.bench.interfaces import Image
from headtx_tools.bench.runtimes.rp2040 import Rp2040Runtime


class Breadboard:
    port = "rp2"

    def __init__(self):
        self.inputs = {}
        self.outputs = []  # (t, gpio, level)
        self.transfers = []  # (t, bus, byte)
        self.resets = []  # (t, "power" or "pins")

    def pin_write(self, t, gpio, level):
        self.outputs.append((t, gpio, level))

    def pin_read(self, t, gpio):
        return self.inputs.get(gpio)

    def spi_transfer(self, t, bus, data):
        """Answers each byte with its complement."""
        self.transfers += [(t, bus, byte) for byte in data]
        return bytes(byte ^ 0xFF for byte in data)

    def power_cycle(self, t):
        self.resets.append((t, "power"))

    def release_pins(self, t):
        self.resets.append((t, "pins"))


def start(program, hardware=None, files=None, modules=None):
    """A Pico with `program` as its main.py."""
    sources = {"main.py": dedent(program).encode(), **(modules or {})}
    return Rp2040Runtime(hardware or Breadboard(), Image(sources, files or {}), 0)


def printed_to_the_end(pico, seconds):
    """The lines that the console showed before the prompt."""
    output = b""
    while b">>> " not in output:
        assert pico.now < seconds, output[-500:]
        pico.run_until(pico.now + 0.05)
        output += pico.receive()
    assert b"Traceback" not in output, output[-1000:]
    return output.decode().partition("MicroPython v")[0].splitlines()


def printed(pico, seconds):
    """Run on, and return the words that the console showed."""
    pico.run_until(pico.now + seconds)
    return pico.receive().decode().split()

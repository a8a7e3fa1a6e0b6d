"""A board with nothing on it but a recorder, for trying a runtime with a few lines of firmware."""

import textwrap
from contextlib import ExitStack, closing

import pytest

from headtx_tools.bench import runtimes
from headtx_tools.bench.interfaces import Image


class Recorder:
    """Notes every call. Its SPI answers each byte with its complement."""

    def __init__(self, port):
        self.port = port
        self.calls = []
        self.inputs = {}

    def advance(self, t):
        pass

    def power_cycle(self, t):
        self.calls.append((t, "power_cycle"))

    def release_pins(self, t):
        self.calls.append((t, "release_pins"))

    def pin_write(self, t, gpio, level):
        self.calls.append((t, "pin", gpio, level))

    def pin_read(self, t, gpio):
        return self.inputs.get(gpio)

    def spi_transfer(self, t, bus, data):
        self.calls.append((t, "spi", bus, data))
        return bytes(byte ^ 0xFF for byte in data)

    def untimed(self):
        return [call[1:] for call in self.calls]


HEADER = "import gc, machine, micropython, os, select, sys, time; from machine import Pin, SPI, WDT"


class Rig:
    def __init__(self, name, main, port="rp2", uptime=0.0, files=None, modules=None):
        sources = {"main.py": HEADER + "\n" + textwrap.dedent(main).lstrip("\n"), **(modules or {})}
        self.hardware = Recorder(port)
        image = Image({path: text.encode() for path, text in sources.items()}, files or {})
        self.mcu = runtimes.start(name, self.hardware, image, uptime)

    def lines(self, until=1.0):
        """What is printed up to then, without the REPL's greeting."""
        self.mcu.run_until(until)
        return self.mcu.receive().decode().partition("MicroPython\r\n")[0].splitlines()


def _rigs(name):
    with ExitStack() as stack:

        def make(main, **options):
            rig = Rig(name, main, **options)
            stack.enter_context(closing(rig.mcu))
            return rig

        yield make


@pytest.fixture(params=["cpython", "micropython"])
def boot(request):
    yield from _rigs(request.param)


@pytest.fixture
def boot_cpython():
    yield from _rigs("cpython")


@pytest.fixture
def boot_micropython():
    yield from _rigs("micropython")

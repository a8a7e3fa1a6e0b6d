"""Shorthand for the whole firmware on an emulated Pico with the bench's hardware."""

from dataclasses import replace

from headtx_tools.bench.boards import make_hardware
from headtx_tools.bench.runtimes.rp2040 import Pico
from headtx_tools.bench.world import Ramp, Sensor, World
from headtx_tools.install import pico_flash
from headtx_tools.install.defaults import new_board_files
from headtx_tools.install.tree import freeze
from headtx_tools.transport import wire
from host_tests.kit import is_alarm


def flash_with(sources, files=None):
    return pico_flash.lay_out(freeze(sources), new_board_files("pico") | (files or {}))


class Board:
    """Powered on, with a sensor on input 1. Nothing is typed on the console unless a test does it."""

    def __init__(self, flash, celsius=60.0, kind="Pt100"):
        self._sensor = Sensor("celsius", Ramp.steady(celsius), kind)
        self.hardware = make_hardware("pico", self._world(), ideal=True, seed=1)
        self.pico = Pico(self.hardware, flash)

    def change(self, **fields):
        self._sensor = replace(self._sensor, **fields)
        self.hardware.set_world(self.pico.now, self._world())

    def wait(self, seconds):
        self.pico.run_until(self.pico.now + seconds)

    def wait_for(self, condition, seconds, step=0.02):
        deadline = self.pico.now + seconds
        while not condition():
            assert self.pico.now < deadline, self.state()
            self.wait(step)

    def wait_for_a_value(self):
        """Returns the time of the first valid current."""
        restarts = len(self.pico.restarts)
        self.wait_for(lambda: not is_alarm(self.loop_ma) or len(self.pico.restarts) > restarts, 6)
        assert not is_alarm(self.loop_ma), self.state()
        return self.hardware.trace[-1][0]

    @property
    def loop_ma(self):
        self.hardware.advance(self.pico.now)
        return self.hardware.trace[-1][1]

    def currents_since(self, t):
        """The current at `t`, and every one after it."""
        self.hardware.advance(self.pico.now)
        earlier = [ma for when, ma in self.hardware.trace if when <= t]
        return earlier[-1:] + [ma for when, ma in self.hardware.trace if when > t]

    def ask(self, line):
        self.pico.receive()
        self.pico.send(wire.CANCEL + line.encode() + b"\n")
        heard = bytearray()
        self.wait_for(lambda: heard.extend(self.pico.receive()) or heard.endswith(b"}\r\n"), 6)
        return wire.parse_reply(heard.splitlines()[-1])

    def state(self):
        crash = self.pico.files().get("crash.txt", b"").decode()
        return f"at {self.pico.now:.3f} s: {self.loop_ma:.3f} mA, restarts {self.pico.restarts}\n{crash}"

    def _world(self):
        return World(sensors=(self._sensor, Sensor()))

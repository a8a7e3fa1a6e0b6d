"""A model of the microcontroller, as MicroPython shows it to the firmware.

The stand-in modules call its parts with plain values only, so the same calls also work across a pipe. Every call
spends its time before it takes effect: that is where a reset stops the firmware. A new peripheral is one more part
here, and a class in `standins`.
"""

from dataclasses import dataclass

from headtx_tools.bench.runtimes.mcu.console import Console
from headtx_tools.bench.runtimes.mcu.cpu import Cpu
from headtx_tools.bench.runtimes.mcu.flash import Files
from headtx_tools.bench.runtimes.mcu.i2c import I2cs
from headtx_tools.bench.runtimes.mcu.pins import Pins
from headtx_tools.bench.runtimes.mcu.system import System
from headtx_tools.bench.runtimes.mcu.uart import Uarts


@dataclass(frozen=True)
class Mcu:
    """The microcontroller from one reset to the next."""

    cpu: Cpu
    system: System
    pins: Pins
    uarts: Uarts
    i2cs: I2cs
    console: Console
    files: Files

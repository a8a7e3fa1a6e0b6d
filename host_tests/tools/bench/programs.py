"""A few lines of MicroPython in place of the firmware, on a whole board."""

from textwrap import dedent

import pytest

from headtx_tools.bench.scenario import from_table
from headtx_tools.bench.session import Session

RUNTIMES = ["cpython", "micropython", pytest.param("rp2040", marks=pytest.mark.rp2040)]
READY = 0.3  # by when main.py has started on every runtime

_HEADER = "import machine, time\nfrom machine import Pin\n"

ECHO = """
    buffer = bytearray(64)
    while True:
        time.sleep_ms(10)
        if uart.any() and not cd():
            send(buffer[: uart.readinto(buffer, uart.any())])
"""


def modem(form="1200, bits=8, parity=1, stop=1", pins="tx=Pin(0), rx=Pin(1)", more="", block=0, rts=2, cd=3):
    return f"""
        uart = machine.UART({block}, {form}, {pins}, {more})
        rts, cd = Pin({rts}, Pin.OUT, value=1), Pin({cd}, Pin.IN)
        def send(data):
            rts(0)
            uart.write(data)
            time.sleep_ms(len(data) * 9 - 2)
            while not uart.txdone():
                time.sleep_ms(1)
            rts(1)
        def timed(action):
            start = time.ticks_us()
            result = action()
            print(result, time.ticks_diff(time.ticks_us(), start) / 1000)
    """


def sources(*parts):
    return {"main.py": (_HEADER + "".join(map(dedent, parts)) + "\ntime.sleep_ms(100_000)\n").encode()}


def plan(world=None, **top):
    # With a host that is not reading, the bench types no `read` at the program.
    return from_table({"ideal": True, "world": {"usb": "stalled", **(world or {})}, **top})


def running(*parts, runtime="cpython", board="pico", world=None, **top):
    session = Session(plan(world, **top), runtime, board, sources(*parts))
    session.runtime.set_usb("reading")
    return session


def printed(session, until):
    session.runtime.run_until(until)
    return session.runtime.receive().decode().split()


def offences(session):
    return sorted({what for _, what in session.hardware.violations})

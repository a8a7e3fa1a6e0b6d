"""A few lines of MicroPython in place of the firmware, on a whole board."""

from textwrap import dedent

import pytest

from headtx_tools.bench.scenario import from_table
from headtx_tools.bench.session import Session

RUNTIMES = ["cpython", "micropython", pytest.param("rp2040", marks=pytest.mark.rp2040)]
READY = 0.3  # by when main.py has started on every runtime

_HEADER = "import machine, time\nfrom machine import Pin\n"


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

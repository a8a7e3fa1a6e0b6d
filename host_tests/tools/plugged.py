"""Runs `headtx` in this process, with benches in virtual time on made-up USB ports. No real port is looked at."""

import json
from contextlib import nullcontext
from types import SimpleNamespace

from click.testing import CliRunner

from headtx_tools.cli import main
from headtx_tools.client import BenchLink, discovery, transmitter
from headtx_tools.transport.link import CannotOpen

PICO = (0x2E8A, 0x0005)


def plug(monkeypatch, ports, usb=None):
    """`ports` has, by name, a bench session or a function that gives a link. `usb` has their ids, if not a Pico's."""

    def comports():
        ids = {name: (usb or {}).get(name, PICO) for name in ports}
        return [SimpleNamespace(device=name, vid=vid, pid=pid, serial_number=None) for name, (vid, pid) in ids.items()]

    def open_link(name, timeout):
        if name not in ports:
            raise CannotOpen(f"cannot open {name}: there is no such port")
        return ports[name]() if callable(ports[name]) else BenchLink(ports[name], name)

    monkeypatch.delenv("HEADTX_PORT", raising=False)
    monkeypatch.setattr(discovery.list_ports, "comports", comports)
    monkeypatch.setattr(transmitter, "SerialLink", open_link)
    # A bench cannot change threads.
    monkeypatch.setattr(discovery, "ThreadPoolExecutor", lambda workers: nullcontext(SimpleNamespace(map=map)))


def headtx(*arguments, input=None, env=None):
    arguments = [str(argument) for argument in arguments]
    return CliRunner().invoke(main, arguments, input=input, env=env, catch_exceptions=False, prog_name="headtx")


def succeeds(*arguments, **keywords):
    """What it printed."""
    outcome = headtx(*arguments, **keywords)
    assert outcome.exit_code == 0, outcome.output
    return outcome.stdout


def as_json(*arguments):
    return json.loads(succeeds("--json", *arguments))


def refused(*arguments, **keywords):
    """Its message."""
    outcome = headtx(*arguments, **keywords)
    assert (outcome.exit_code, outcome.stdout) == (2, ""), outcome.output
    return outcome.stderr


def tampered(session, meddle, name="ttyA"):
    """For `plug`: a port on which `meddle(line, ask)` gives each reply."""

    class Tampered(BenchLink):
        def ask(self, line, timeout=None):
            return meddle(line, lambda line: BenchLink.ask(self, line, timeout))

    return lambda: Tampered(session, name)


def with_id(session, board_id, name):
    """For `plug`: every bench has the same id, and this one gets another."""
    return tampered(session, lambda line, ask: ask(line) | ({"id": board_id} if line == "info" else {}), name)

"""`headtx list`."""

import click

from headtx_tools.client import discovery
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import json_option, progress, show
from headtx_tools.views import display

_FIELDS = ("tag", "board", "version", "id")
_NONE = "No transmitter is found. Plug one in with a USB cable that carries data, or name its port with --port."


@click.command("list")
@json_option
@click.pass_obj
def command(options: Options) -> None:
    """List the boards that are plugged in.

    It asks each USB port that looks like a Pico's or an ESP32 board's who is there, and leaves all others alone.

    \b
    Example:
      headtx list
    """
    with progress("Asking the boards"):
        found = discovery.scan()
    boards = [{"port": one.port, "info": one.info, "error": None if one.info else str(one.problem)} for one in found]
    rows = [(one.port, *(one.info[field] for field in _FIELDS)) for one in found if one.info]
    lines = display.columns([("port", *_FIELDS), *rows]) if rows else [_NONE]
    show(options, {"ok": True, "boards": boards}, [*lines, *(str(one.problem) for one in found if one.problem)])

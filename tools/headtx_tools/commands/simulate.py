"""`headtx simulate`."""

import click

from headtx_tools import toml_file
from headtx_tools.client import Reply
from headtx_tools.errors import UserError
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import number, port_options, reported, talk
from headtx_tools.views import display


@click.command("simulate")
@click.argument("what", metavar="pv|sensor1|sensor2=VALUE|off")
@click.argument("seconds", required=False)
@port_options
@click.pass_obj
def command(options: Options, what: str, seconds: str | None) -> None:
    """Pretend a value, to test what follows from it.

    The loop, the limits and the contact all act on it. It lasts for SECONDS, 300 by default.

    \b
    Examples:
      headtx simulate pv=75
      headtx simulate sensor1=-10 60
      headtx simulate off
    """
    name, equals, text = what.partition("=")
    with reported(options):
        if not equals and name.lower() != "off":
            raise UserError(f"{toml_file.shown(what)} has no value; use pv=VALUE, sensor1=VALUE, sensor2=VALUE or off")
        value = number("VALUE", text) if equals else None
        limit = None if seconds is None else number("SECONDS", seconds)
    talk(options, lambda transmitter: transmitter.simulate(name, value, limit), _lines)


def _lines(reply: Reply) -> list[str]:
    return [
        f"{name} is simulated at {display.quantity(reply[name], reply['unit'])} for {reply['seconds']:g} s; "
        "`headtx simulate off` ends it."
        for name in ("pv", "sensor1", "sensor2")
        if name in reply
    ] or ["The simulation has ended."]

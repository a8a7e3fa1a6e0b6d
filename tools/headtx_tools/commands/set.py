"""`headtx set`."""

import click

from headtx_tools.cli import Options
from headtx_tools.client import display
from headtx_tools.client.command import port_options, talk
from headtx_tools.errors import UserError


@click.command("set")
@click.argument("pairs", metavar="NAME=VALUE...", nargs=-1, required=True)
@port_options
@click.pass_obj
def command(options: Options, pairs: tuple[str, ...]) -> None:
    """Change settings: all of them or, if one is refused, none.

    \b
    Example:
      headtx --port /dev/ttyACM0 set sensor1.type=K output.upper=800 "tag=TT 101"
    """
    texts: dict[str, str] = {}
    for pair in pairs:
        name, equals, text = pair.partition("=")
        name = name.strip().lower()
        if not (name and equals):
            raise UserError(f"{pair!r} is not NAME=VALUE; write it with no spaces around the =, as in output.upper=200")
        if name in texts:
            raise UserError(f"{name!r} is given twice; keep one")
        texts[name] = text
    talk(options, lambda transmitter: transmitter.set(texts), lambda reply: display.settings_lines(reply["settings"]))

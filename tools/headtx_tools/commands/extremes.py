"""`headtx extremes`."""

import click

from headtx_tools.client import Reply
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk
from headtx_tools.views import display


@click.command("extremes")
@click.argument("action", metavar="[reset]", type=click.Choice(["reset"], case_sensitive=False), required=False)
@click.argument("sensor", metavar="[1|2]", type=click.IntRange(1, 2), required=False)
@port_options
@click.pass_obj
def command(options: Options, action: str | None, sensor: int | None) -> None:
    """Show the lowest and highest values, or reset the sensors'.

    Those of the electronics cannot be reset.

    \b
    Examples:
      headtx extremes
      headtx extremes reset 1
    """
    talk(options, lambda transmitter: transmitter.reset_extremes(sensor) if action else transmitter.extremes(), _lines)


def _lines(reply: Reply) -> list[str]:
    rows = [
        (name, display.quantity(span["min"], span["unit"]), display.quantity(span["max"], span["unit"]))
        for name, span in reply["extremes"].items()
        if span["unit"]
    ]
    return display.columns([("", "lowest", "highest"), *rows], right=(1, 2))

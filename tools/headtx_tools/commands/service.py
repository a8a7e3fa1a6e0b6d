"""`headtx service`."""

import click

from headtx_tools.client import Transmitter
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk
from headtx_tools.text import printable


@click.command("service")
@port_options
@click.pass_obj
def command(options: Options) -> None:
    """Stop at the low alarm and leave for MicroPython's prompt.

    Only a reset of the board starts the firmware again. `headtx flash` does this by itself.

    \b
    Example:
      headtx service
    """
    talk(options, Transmitter.service, lambda reply: [printable(f"The firmware has stopped; {reply['note']}.")])

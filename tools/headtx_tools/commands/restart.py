"""`headtx restart`."""

import click

from headtx_tools.client import Transmitter
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk


@click.command("restart")
@port_options
@click.pass_obj
def command(options: Options) -> None:
    """Restart the transmitter.

    The loop goes to the low alarm meanwhile.

    \b
    Example:
      headtx restart
    """
    talk(options, Transmitter.restart, lambda reply: ["The transmitter is restarting."])

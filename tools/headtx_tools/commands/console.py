"""`headtx console`."""

from dataclasses import replace

import click

from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk

_PATIENCE_SECONDS = 20.0


@click.command("console")
@click.argument("line")
@port_options
@click.pass_obj
def command(options: Options, line: str) -> None:
    """Send one line to the console, and print its JSON reply.

    \b
    Examples:
      headtx console help
      headtx console "echo on"
    """
    talk(replace(options, json=True), lambda transmitter: transmitter.ask(line, _PATIENCE_SECONDS), lambda reply: [])

"""`headtx get`."""

import click

from headtx_tools.cli import Options
from headtx_tools.client import display
from headtx_tools.client.command import port_options, talk


@click.command("get")
@click.argument("name", required=False)
@port_options
@click.pass_obj
def command(options: Options, name: str | None) -> None:
    """Show one setting, or all of them.

    \b
    Example:
      headtx --port /dev/ttyACM0 get output.upper
    """
    talk(options, lambda transmitter: transmitter.get(name), lambda reply: display.settings_lines(reply["settings"]))

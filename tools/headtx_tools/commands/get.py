"""`headtx get`."""

import click

from headtx_tools.cli import Options
from headtx_tools.client import completion, display
from headtx_tools.client.command import port_options, talk


@click.command("get")
@click.argument("name", required=False, shell_complete=completion.names)
@port_options
@click.pass_obj
def command(options: Options, name: str | None) -> None:
    """Show one setting, a group, or all of them.

    \b
    Examples:
      headtx get
      headtx get output.upper
      headtx get sensor1
    """
    talk(options, lambda transmitter: transmitter.get(name), lambda reply: display.settings_lines(reply["settings"]))

"""`headtx get`."""

import click

from headtx_tools.terminal import completion
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk
from headtx_tools.views import display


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

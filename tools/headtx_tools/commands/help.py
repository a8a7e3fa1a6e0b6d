"""`headtx help`."""

import click

from headtx_tools.client import Reply
from headtx_tools.terminal import completion
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk
from headtx_tools.views import display


@click.command("help")
@click.argument("name", required=False, shell_complete=completion.names)
@port_options
@click.pass_obj
def command(options: Options, name: str | None) -> None:
    """Explain a command, or ask the transmitter about a setting.

    \b
    Examples:
      headtx help loop-test
      headtx help output.damping
    """
    root = click.get_current_context().find_root()
    if name is None:
        click.echo(root.get_help())
    elif isinstance(root.command, click.Group) and (other := root.command.get_command(root, name.lower())):
        click.echo(other.get_help(click.Context(other, root, name.lower())))
    else:
        talk(options, lambda transmitter: transmitter.help(name), _lines)


def _lines(reply: Reply) -> list[str]:
    if "commands" in reply:
        return display.columns(reply["commands"].items())
    row = reply["setting"]
    rows = [(row["name"], row["meaning"]), ("allowed", row["allowed"]), ("default", display.value_text(row["default"]))]
    return display.columns([*rows, *([("unit", display.symbol(row["unit"]))] if row["unit"] else [])])

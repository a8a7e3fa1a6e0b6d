"""`headtx unlock`."""

import click

from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk


@click.command("unlock")
@click.argument("password", required=False)
@port_options
@click.pass_obj
def command(options: Options, password: str | None) -> None:
    """Remove the password.

    Without PASSWORD it asks for it.

    \b
    Examples:
      headtx unlock
      headtx unlock "plant 7"
    """
    word = click.prompt("Password", hide_input=True, err=True) if password is None else password
    talk(options, lambda transmitter: transmitter.unlock(word), lambda reply: ["The password is removed."])

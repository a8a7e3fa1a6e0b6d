"""`headtx lock`."""

import click

from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk


@click.command("lock")
@click.argument("password", required=False)
@port_options
@click.pass_obj
def command(options: Options, password: str | None) -> None:
    """Refuse every change until `headtx unlock`.

    Without PASSWORD it asks for one, which keeps it out of the shell's history.

    \b
    Examples:
      headtx lock
      headtx lock "plant 7"
    """
    word = (
        click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True) if password is None else password
    )
    talk(options, lambda transmitter: transmitter.lock(word), lambda reply: ["The transmitter is write-protected."])

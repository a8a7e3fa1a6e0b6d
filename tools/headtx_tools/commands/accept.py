"""`headtx accept`."""

import click

from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk


@click.command("accept")
@click.argument("sensor", metavar="1|2", type=click.IntRange(1, 2))
@port_options
@click.pass_obj
def command(options: Options, sensor: int) -> None:
    """Let a waiting sensor count again.

    A mended sensor waits until it agrees with the other. Accept it only if its reading is right: the current may jump.

    \b
    Example:
      headtx accept 1
    """
    done = f"sensor{sensor} is accepted; `headtx read` shows which sensors are in use."
    talk(options, lambda transmitter: transmitter.accept(sensor), lambda reply: [done])

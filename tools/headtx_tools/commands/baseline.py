"""`headtx baseline`."""

import click

from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk


@click.command("baseline")
@click.argument("sensor", metavar="1|2", type=click.IntRange(1, 2))
@port_options
@click.pass_obj
def command(options: Options, sensor: int) -> None:
    """Learn a thermocouple's loop resistance afresh.

    Do it after replacing the thermocouple or its cable.

    \b
    Example:
      headtx baseline 1
    """
    done = f"The baseline of sensor{sensor} is being learned; `headtx wiring` will show it."
    talk(options, lambda transmitter: transmitter.baseline(sensor), lambda reply: [done])

"""`headtx read`."""

import click

from headtx_tools.cli import Options
from headtx_tools.client import Transmitter, display
from headtx_tools.client.command import port_options, talk


@click.command("read")
@port_options
@click.pass_obj
def command(options: Options) -> None:
    """Show the measurement, the loop current and the status.

    \b
    Examples:
      headtx read
      headtx --port /dev/ttyACM0 --json read
    """
    talk(options, Transmitter.read, display.reading_lines)

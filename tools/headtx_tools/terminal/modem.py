"""What the HART subcommands have in common."""

import click

from headtx_tools.errors import UserError
from headtx_tools.terminal.options import Options

modem_option = click.option("--modem", metavar="P", help="Serial port of a HART modem, or a served bench's hart: port.")


def modem_port(options: Options, modem: str | None) -> str:
    """`--modem` may stand before the subcommand or after it."""
    if port := modem or options.modem:
        return port
    raise UserError(
        "no modem is given; name its serial port with --modem, such as /dev/ttyUSB0 or COM3. "
        "`headtx sim --serve` prints a virtual one as `hart:`"
    )

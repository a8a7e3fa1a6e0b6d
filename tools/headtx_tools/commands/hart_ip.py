"""`headtx hart-ip`."""

import signal
import sys
import threading
from contextlib import closing

import click

from headtx_tools.hart.ip import address, server
from headtx_tools.hart.master import Master
from headtx_tools.hart.modem import SerialModem
from headtx_tools.terminal.modem import modem_option, modem_port
from headtx_tools.terminal.options import Options


@click.command("hart-ip")
@modem_option
@click.option(
    "--listen",
    metavar="IP:PORT",
    default=address.DEFAULT,
    show_default=True,
    help="Where to listen, on TCP and UDP. Port 0 is any free one.",
)
@click.pass_obj
def command(options: Options, modem: str | None, listen: str) -> None:
    """Serve a HART loop to plant software as HART-IP.

    It speaks version 1 on TCP and UDP, until stopped.

    \b
    Example:
      headtx hart-ip --modem /dev/ttyUSB0
    """
    wanted = address.parse(listen)
    port = modem_port(options, modem)
    if not wanted.is_loopback:
        click.echo(
            f"headtx: warning: HART-IP has no authentication and no encryption. Whoever can reach {wanted} can change "
            "the devices on this loop and drive their current. Protect them from writing, or use a firewall.",
            err=True,
        )
    with closing(SerialModem(port)) as opened:
        master = Master(opened)
        sockets = address.listen(wanted)
        stop = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        click.echo(f"hart-ip: {address.Address(wanted.host, sockets[0].getsockname()[1])}")
        server.serve(master, sockets, stop.is_set, _log)


def _log(text: str) -> None:
    # Only to a terminal: a pipe that nobody reads would fill, and any client could then stop the bridge.
    if sys.stderr.isatty():
        click.echo(text, err=True)

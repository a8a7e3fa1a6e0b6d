"""The `headtx` command: global options, and a subcommand for each module in `commands`."""

import importlib
import pkgutil
from dataclasses import dataclass
from typing import Any

import click

from headtx import VERSION
from headtx_tools import commands
from headtx_tools.errors import UserError


@dataclass(frozen=True)
class Options:
    """What stands before the subcommand; `click.pass_obj` delivers it."""

    port: str | None = None
    json: bool = False
    modem: str | None = None  # a HART modem's port, which is then used instead of `port`
    address: int = 0


class _Commands(click.Group):
    """Imports a subcommand only when it is wanted, so that `read` does not wait for matplotlib."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except UserError as error:
            click.echo(f"headtx: {error}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="headtx")
@click.option("--port", metavar="P", envvar="HEADTX_PORT", help="Serial port of a board or a served bench.")
@click.option("--json", is_flag=True, help="Print the console's reply as it came.")
@click.option("--modem", metavar="P", help="Talk over the loop instead, through the HART modem on this port.")
@click.option("--address", type=click.IntRange(0, 63), default=0, metavar="N", help="HART poll address; 0 by default.")
@click.pass_context
def main(ctx: click.Context, port: str | None, json: bool, modem: str | None, address: int) -> None:
    """Configure, test and simulate a headtx temperature transmitter."""
    ctx.obj = Options(port, json, modem, address)

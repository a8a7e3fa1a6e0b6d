"""What the subcommands that talk to a transmitter have in common."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import click

from headtx_tools.cli import Options
from headtx_tools.client import Refused, Reply, Transmitter, connect

_Command = TypeVar("_Command", bound=Callable[..., Any])


def port_options(command: _Command) -> _Command:
    """Accept `--port` and `--json` after the subcommand too."""

    def keep(ctx: click.Context, option: click.Parameter, value: Any) -> None:
        if value:
            ctx.obj = replace(ctx.obj, **{str(option.name): value})

    port = click.option("--port", metavar="P", expose_value=False, callback=keep, help="Serial port.")
    as_json = click.option("--json", is_flag=True, expose_value=False, callback=keep, help="Print the reply as JSON.")
    return port(as_json(command))


def talk(options: Options, request: Callable[[Transmitter], Reply], lines: Callable[[Reply], list[str]]) -> None:
    """Make one request and print its reply, as JSON or as `lines` words it."""
    try:
        with connect(options) as transmitter:
            reply = request(transmitter)
    except Refused as refusal:
        if options.json:
            click.echo(json.dumps(refusal.reply))
        raise
    for line in [json.dumps(reply)] if options.json else lines(reply):
        click.echo(line)

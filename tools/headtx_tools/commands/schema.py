"""`headtx schema`."""

import click

from headtx_tools.client import Reply, Transmitter
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import port_options, talk
from headtx_tools.views import display


@click.command("schema")
@click.option("--diagnostics", is_flag=True, help="List the diagnostics instead of the settings.")
@port_options
@click.pass_obj
def command(options: Options, diagnostics: bool) -> None:
    """List this transmitter's settings, or its diagnostics.

    \b
    Examples:
      headtx schema
      headtx schema --diagnostics
    """
    talk(options, Transmitter.schema, _diagnostics if diagnostics else _settings)


def _settings(schema: Reply) -> list[str]:
    rows = [
        (row["name"], display.value_text(row["default"]), display.symbol(row["unit"]), row["meaning"])
        for row in schema["settings"]
    ]
    return display.columns([("setting", "default", "unit", "meaning"), *rows])


def _diagnostics(schema: Reply) -> list[str]:
    rows = [
        (row["name"], row["category"], f"{row['meaning']}. {display.for_shell(row['remedy'])}.")
        for row in schema["diagnostics"]
    ]
    return display.columns([("diagnostic", "NE 107", "meaning and remedy"), *rows])

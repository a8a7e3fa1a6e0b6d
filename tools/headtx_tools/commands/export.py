"""`headtx export`."""

from pathlib import Path

import click

from headtx_tools import settings_file
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import opened, port_options, progress, save, show
from headtx_tools.text import printable


@click.command("export")
@click.argument("path", metavar="[FILE]", type=click.Path(path_type=Path, allow_dash=True, readable=False), default="-")
@click.option("--no-calibration", is_flag=True, help="Leave the trims out.")
@port_options
@click.pass_obj
def command(options: Options, path: Path, no_calibration: bool) -> None:
    """Write the settings and trims as commented TOML.

    Without FILE, it prints them.

    \b
    Examples:
      headtx export tt101.toml
      headtx export --no-calibration > template.toml
    """
    with opened(options) as transmitter:
        with progress("Reading the settings"):
            text = settings_file.export(transmitter, calibration=not no_calibration)
        if str(path) != "-":
            save(path, text.encode())
            show(options, {"ok": True, "file": str(path)}, [printable(f"Wrote {path}.")])
        elif options.json:
            show(options, {"ok": True, "text": text}, [])
        else:
            click.echo(text.encode(), nl=False)  # TOML is UTF-8, whatever the terminal's encoding

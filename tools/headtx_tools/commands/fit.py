"""`headtx fit`: calibration points to a settings file."""

import re
from pathlib import Path

import click

from headtx_tools.bench.report import output
from headtx_tools.errors import UserError
from headtx_tools.text import printable
from headtx_tools.toml_file import shown


@click.command(
    epilog="""\b
Examples:
  headtx fit cvd certificate.csv > probe.toml
  headtx fit steinhart bath.xlsx --sensor 2 --plot residuals.png
  headtx fit table emf.csv --unit F"""
)
@click.argument("kind", type=click.Choice(["cvd", "steinhart", "table"], case_sensitive=False))
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--sensor", type=click.IntRange(1, 2), default=1, metavar="N", help="The input, 1 or 2; 1 by default.")
@click.option("--plot", type=click.Path(path_type=Path), metavar="F", help="Draw the residuals: .png, .svg or .pdf.")
@click.option(
    "--unit",
    type=click.Choice(list("CFKR"), case_sensitive=False),
    metavar="C|F|K|R",
    help="The transmitter's unit, for a table; C by default. FILE's own unit comes from its header.",
)
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, where 1,234 leaves a doubt.")
@click.option("--columns", metavar="T,S", help="The temperature's and the signal's columns, counted from 1.")
@click.option("--sheet", metavar="NAME", help="The sheet, where several hold points.")
@click.option("--keep-outliers", is_flag=True, help="Fit the points even if they do not lie on one curve.")
def command(
    kind: str,
    file: Path,
    sensor: int,
    plot: Path | None,
    unit: str | None,
    decimal: str | None,
    columns: str | None,
    sheet: str | None,
    keep_outliers: bool,
) -> None:
    """Fit calibration points, and print a settings file for `apply`.

    cvd is for platinum, steinhart for thermistors, and table for any sensor in ohms or mV. FILE is CSV or .xlsx, up to
    1 MB, with a header such as "Temperature (°C),Resistance (Ω)". Residuals go to standard error.
    """
    # Not at the top, or `headtx --help` would wait for scipy.
    from headtx_tools.fitting import equations, numbers, reader, report, table

    if unit and kind != "table":
        raise UserError(f"--unit: {kind} coefficients do not depend on it; give the points' unit in the file's header")
    if plot:
        output.plot_format(plot)
        if plot.exists() and file.exists() and plot.samefile(file):
            raise UserError("--plot: that is the file of points; choose another")
    mark = {"point": numbers.POINT, "comma": numbers.COMMA, None: None}[decimal]
    hints = reader.Hints(mark, _columns(columns) if columns else None, sheet)
    try:
        points = reader.read(file, hints, resistance_only=kind != "table")
        if kind == "table":
            fit = table.fit(points)
        else:
            fit = (equations.cvd if kind == "cvd" else equations.steinhart)(points, keep_outliers)
    except UserError as error:
        raise UserError(printable(f"{file}: {error}")) from None
    if plot:
        from headtx_tools.fitting.plot import render

        output.write(plot, render(fit, points, file.name, output.plot_format(plot)))
    click.echo(report.residuals(fit, points), err=True, nl=False)
    click.echo(report.settings_file(fit, points, sensor, unit or "C"), nl=False)


def _columns(text: str) -> tuple[int, int]:
    found = re.fullmatch(r" *([1-9][0-9]?) *, *([1-9][0-9]?) *", text)
    if not found or found[1] == found[2]:
        raise UserError(f"--columns: {shown(text)} is not two column numbers; write them like 2,4")
    return int(found[1]) - 1, int(found[2]) - 1

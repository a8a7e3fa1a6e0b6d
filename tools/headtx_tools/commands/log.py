"""`headtx log`."""

from itertools import islice
from pathlib import Path

import click

from headtx_tools import csv_text
from headtx_tools.client import Reply
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import opened, port_options, progress, save, show
from headtx_tools.text import printable
from headtx_tools.views import display

_FIELDS = ("number", "seconds", "kind", "subject", "detail")


@click.command("log")
@click.option("--last", type=click.IntRange(1, 1_000_000), metavar="N", help="Only the last N events.")
@click.option("--csv", "csv_path", type=click.Path(path_type=Path), metavar="F", help="Write them to a CSV file.")
@port_options
@click.pass_obj
def command(options: Options, last: int | None, csv_path: Path | None) -> None:
    """Show the event log, oldest first.

    The transmitter has no calendar: times are operating hours, minutes and seconds.

    \b
    Examples:
      headtx log --last 10
      headtx log --csv events.csv
    """
    events: list[Reply] = []
    with opened(options) as transmitter:
        with progress("Reading the log") as say:
            for event in islice(transmitter.events(), last):
                events.insert(0, event)
                say(f"Reading the log: {len(events)} events")
        if csv_path:
            save(csv_path, csv_text.table([_FIELDS, *([event[name] for name in _FIELDS] for event in events)]).encode())
    written = [printable(f"Wrote {len(events)} events to {csv_path}.")]
    show(options, {"ok": True, "events": events}, written if csv_path else _lines(events))


def _lines(events: list[Reply]) -> list[str]:
    rows = [
        (event["number"], display.operating_time(event["seconds"]), event["kind"], event["subject"], event["detail"])
        for event in events
    ]
    return display.columns([("number", "time", *_FIELDS[2:]), *rows], right=(0, 1))

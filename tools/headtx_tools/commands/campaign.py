import sys

import click

from headtx_tools import payload
from headtx_tools.campaign.run import failures


@click.command()
@click.option("--runs", type=click.IntRange(1, 1_000_000), default=2000, show_default=True)
@click.option("--first", type=click.IntRange(0), default=0, show_default=True, help="The first seed.")
@click.option("--board", type=click.Choice(payload.board_names()), default=payload.DEFAULT_BOARD, show_default=True)
def command(runs: int, first: int, board: str) -> None:
    """Run random scenarios, and check that the current is always right or an alarm.

    Each failure is printed as a scenario file for `headtx sim`. The exit status is 1 if there was any.

    \b
    Example:
      headtx campaign --runs 100
    """
    failed = 0
    with click.progressbar(failures(range(first, first + runs), board), runs, file=sys.stderr) as outcomes:
        for failure in outcomes:
            if failure:
                failed += 1
                click.echo(failure)
    click.echo(f"{runs - failed} passed, {failed} failed", err=True)
    sys.exit(1 if failed else 0)

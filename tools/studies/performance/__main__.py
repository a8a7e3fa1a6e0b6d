"""`python -m studies.performance`"""

import multiprocessing
import os
import sys
from collections.abc import Collection, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed

import click

from headtx_tools import payload
from headtx_tools.errors import UserError
from headtx_tools.install import image
from headtx_tools.install.chips import RP2040, chip_of
from headtx_tools.install.tree import compile_tree
from studies.performance import figures, page
from studies.performance.jobs import Boot, Report, Separate, jobs_for
from studies.performance.subject import Firmware


def choose(names: Sequence[str], only: Sequence[str]) -> list[str]:
    """`rate` stands for every `rate-...` too, unless it is a figure's whole name."""
    chosen = []
    for word in ",".join(only).split(",") if only else ():
        found = [word] if word in names else [name for name in names if name.startswith(word + "-")]
        if not found:
            raise UserError(f"this board has no figure {word!r}; use {', '.join(names)}")
        chosen += found
    return chosen or list(names)


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


def _run(job: Boot | Separate, firmware: Firmware, wanted: Collection[str]) -> tuple[Report, float]:
    began = _cpu_seconds()
    return job.run(firmware, wanted), _cpu_seconds() - began


def _measure(board: str, only: Sequence[str], workers: int, profile: bool) -> dict[str, figures.Outcome]:
    if chip_of(board) != RP2040:
        raise UserError(f"the emulator runs only a Pico, and {board} is none; use --board pico")
    firmware = Firmware(board, payload.sources(board))
    jobs = jobs_for(firmware)
    wanted = choose([name for name in figures.BY_NAME if any(name in job.names for job in jobs)], only)
    image.load()
    compile_tree(firmware.sources, RP2040)  # once, for every worker

    outcomes = {}
    with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
        running = [pool.submit(_run, job, firmware, wanted) for job in jobs if set(job.names) & set(wanted)]
        for done in as_completed(running):
            report, seconds = done.result()
            found = {name: outcome for name, outcome in report.outcomes.items() if name in wanted}
            outcomes.update(found)
            shown = (f"{name} {figures.BY_NAME[name].cells(found[name])[2] or 'FAILED'}" for name in found)
            click.echo(f"{', '.join(shown)} ({seconds:.0f} CPU-s)", err=True)
            for name, text in report.profiles.items():
                if profile and name in wanted:
                    click.echo(f"\nProfile of {name}: {text}\n")
    return outcomes


@click.command()
@click.option("--board", default=payload.DEFAULT_BOARD, show_default=True, metavar="B", help="A board with a Pico.")
@click.option("--only", multiple=True, metavar="NAME,...", help="These figures; `rate` means every `rate-...`.")
@click.option("--jobs", default=os.cpu_count() or 1, type=click.IntRange(1, 64), help="Processes; one for each core.")
@click.option("--profile", is_flag=True, help="Show where the emulated CPU's time and allocations went.")
@click.option("--write", is_flag=True, help="Put the figures into docs/performance.md.")
def main(board: str, only: tuple[str, ...], jobs: int, profile: bool, write: bool) -> None:
    """Measure the firmware against its targets. The exit status is 1 if a figure could not be measured."""
    try:
        if write:
            page.split(page.PAGE, board)
        outcomes = _measure(board, only, jobs, profile)
        click.echo(f"\n{figures.as_text(outcomes)}")
        if write:
            page.write(page.PAGE, board, outcomes)
    except UserError as error:
        raise click.UsageError(str(error)) from None
    sys.exit(any(isinstance(outcome, str) for outcome in outcomes.values()))


if __name__ == "__main__":
    main()

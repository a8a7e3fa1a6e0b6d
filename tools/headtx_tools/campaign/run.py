"""Runs seeds, and reports each failure as a scenario file that repeats it."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from headtx_tools.bench.scenario import parse
from headtx_tools.bench.session import run
from headtx_tools.campaign.generate import scenario_text
from headtx_tools.campaign.rule import first_breach
from headtx_tools.payload import DEFAULT_BOARD


def failure(seed: int, board: str = DEFAULT_BOARD, sources: Mapping[str, bytes] | None = None) -> str | None:
    text = scenario_text(seed, board)
    breach = first_breach(run(parse(text), board=board, sources=sources), board)
    return None if breach is None else f"# Seed {seed} on {board}: {breach}.\n{text}"


def failures(seeds: range, board: str) -> Iterator[str | None]:
    """One item for each seed, in order, from all cores."""
    with ProcessPoolExecutor() as pool:
        yield from pool.map(partial(failure, board=board), seeds)

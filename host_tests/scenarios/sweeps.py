"""Keeps a sweep from making `make test` slow."""

import pytest


def first(count, rows):
    """The rows, for `parametrize`. All but the first `count` are marked `long`."""
    rows = [row if isinstance(row, tuple) else (row,) for row in rows]
    return [pytest.param(*row, marks=[] if n < count else [pytest.mark.long]) for n, row in enumerate(rows)]

"""A budget as a table, or as JSON."""

import json
import math
import textwrap

from headtx_tools.text import printable
from headtx_tools.uncertainty.budget import DIVISORS, Budget

_HEADINGS = ("Group", "Term", "±K", "Distribution", "u/K", "Share", "Basis")
_RIGHT = (2, 4, 5)
_SHAPES = {
    "rectangular": "rectangular ÷√3",
    "triangular": "triangular ÷√6",
    "u-shaped": "U-shaped ÷√2",
    "normal": "normal ÷2",
    "standard": "normal ÷1",
}


def table(budget: Budget) -> str:
    rows = [_HEADINGS] + [
        (
            term.group,
            printable(term.name),
            f"{term.kelvin:.4f}",
            _SHAPES[term.distribution],
            f"{term.standard_k:.4f}",
            f"{budget.share(term) * 100:.0f} %",
            term.basis,
        )
        for term in budget.terms
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [budget.title, ""]
    for row in rows:
        cells = (cell.rjust(widths[n]) if n in _RIGHT else cell.ljust(widths[n]) for n, cell in enumerate(row))
        lines.append("  ".join(cells).rstrip())
    totals = {
        "Combined standard uncertainty, u": budget.combined_k,
        f"Expanded uncertainty, U (k = {budget.coverage_factor:g})": budget.expanded_k,
        "Root sum of squares of the ±K column": budget.root_sum_of_squares_k,
    }
    lines += ["", *(f"{name:38} {_three_digits(kelvin)} K" for name, kelvin in totals.items()), ""]
    lines += [textwrap.fill(note, 110) for note in (_coverage(budget), *budget.notes)]
    return "\n".join(lines)


def as_json(budget: Budget) -> str:
    terms = [
        {
            "group": term.group,
            "name": term.name,
            "value_k": term.kelvin,
            "distribution": term.distribution,
            "divisor": DIVISORS[term.distribution],
            "standard_k": term.standard_k,
            "share": budget.share(term),
            "basis": term.basis,
        }
        for term in budget.terms
    ]
    return json.dumps(
        {
            "ok": True,
            "title": budget.title,
            "celsius": budget.celsius,
            "terms": terms,
            "combined_standard_k": budget.combined_k,
            "coverage_factor": budget.coverage_factor,
            "expanded_k": budget.expanded_k,
            "root_sum_of_squares_k": budget.root_sum_of_squares_k,
            "notes": [_coverage(budget), *budget.notes],
        }
    )


def _coverage(budget: Budget) -> str:
    percent = 100 * math.erf(budget.coverage_factor / math.sqrt(2))
    text = f"The terms are taken as independent. U covers about {min(percent, 99.9):.3g} % if their sum is normal"
    if any(term.distribution == "rectangular" and budget.share(term) > 0.7 for term in budget.terms):
        text += "; here one rectangular term dominates, so it is not, and U may exceed that term's own limit"
    return (
        f"{text}. The root sum of squares is the handbook figure, not a GUM one: "
        "where all terms are rectangular limits, it is √3 u."
    )


def _three_digits(value: float) -> str:
    return f"{value:#.3g}" if value < 99 else f"{value:.0f}"

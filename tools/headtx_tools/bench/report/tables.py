"""The files of `--trace`, `--csv` and `--replies`."""

import csv
import io
import json
from collections.abc import Iterable

from headtx_tools.bench.result import Result

TRACE_HEADER = "t,loop_ma\n"
_VALUES = ("pv", "sensor1", "sensor2", "junction", "status")


def trace_rows(rows: Iterable[tuple[float, float]]) -> str:
    return "".join(f"{t:.6f},{ma:.6f}\n" for t, ma in rows)


def trace(result: Result) -> str:
    return TRACE_HEADER + trace_rows(result.trace)


def samples(result: Result) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["t", "loop_ma", *_VALUES, "diagnostics"])
    for sample in result.samples:
        reading = sample.reading or {}
        diagnostics = " ".join(reading.get("diagnostics", []))
        writer.writerow([f"{sample.t:.1f}", f"{sample.loop_ma:.6f}", *map(reading.get, _VALUES), diagnostics])
    return text.getvalue()


def replies(result: Result) -> str:
    return "".join(json.dumps(reply) + "\n" for reply in result.replies)

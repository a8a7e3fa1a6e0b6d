"""Readings at a steady pace, through pulled cables and restarts, and a CSV log of them."""

import os
import time
from collections.abc import Generator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from headtx_tools import csv_text
from headtx_tools.cli import Options
from headtx_tools.client import PortError, Refused, Reply, Transmitter, connect, discovery, display
from headtx_tools.errors import UserError

_RETRY_SECONDS = 1.0
_VALUES = ("tag", "pv", "unit", "percent", "loop_ma", "status", "sensor1", "sensor2", "junction")
_HEADER = ("time", "t", *_VALUES, "diagnostics")


@dataclass(frozen=True)
class Sample:
    time: datetime
    t: float  # seconds since the first
    reading: Reply | None  # None while the transmitter is gone
    problem: str = ""


def samples(options: Options, interval: float) -> Generator[Sample, None, None]:
    """Without end. Only a failure to make the first connection is an error."""
    first = connect(options)
    transmitter: Transmitter | None = first
    # A board that was found, not named, may come back on another port: on any but those of its neighbours.
    named = options.port or options.modem
    neighbours = set() if named else set(discovery.candidates()) - {first.name}
    start = due = first.now()
    try:
        while True:
            reading, problem = None, ""
            try:
                transmitter = transmitter or same_board(first.identity["id"], options if named else None, neighbours)
                reading = transmitter.read()
            except (PortError, Refused) as error:
                problem = str(error)
                if transmitter:
                    transmitter.close()
                transmitter = None
            yield Sample(datetime.now().astimezone(), first.now() - start, reading, problem)
            due = max(due + (interval if reading else _RETRY_SECONDS), first.now())
            try:
                (transmitter or first).sleep(max(0.0, due - first.now()))
            except PortError:  # a HART link listens while it waits
                time.sleep(max(0.0, due - first.now()))
    finally:
        if transmitter:
            transmitter.close()


def same_board(board_id: str, options: Options | None, neighbours: set[str]) -> Transmitter:
    problem = PortError("the board is not plugged in")
    ways = [options] if options else [Options(port) for port in discovery.candidates() if port not in neighbours]
    for way in ways:
        try:
            transmitter = connect(way)
        except PortError as error:
            problem = error
            continue
        if transmitter.identity["id"] == board_id:
            return transmitter
        transmitter.close()
        problem = PortError(f"{transmitter.name} is now another transmitter; plug the first one back in")
    raise problem


class Log:
    """Adds to a file of its own kind, and refuses any other. Each row is on disk before the next reading."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lead = csv_text.table([_HEADER])
        try:
            if path.is_file() and path.stat().st_size:
                with path.open("rb") as file:
                    if file.readline(1000).removeprefix(b"\xef\xbb\xbf").strip() != self._lead.strip().encode():
                        raise UserError(display.printable(f"--csv: {path} holds something else; choose a new file"))
                    file.seek(-1, os.SEEK_END)
                    self._lead = "" if file.read(1) == b"\n" else "\n"
        except OSError as error:
            raise self._failed(error) from None

    def add(self, sample: Sample) -> None:
        reading = sample.reading or {"status": "disconnected", "diagnostics": []}
        when = sample.time.isoformat(timespec="milliseconds")
        row = [when, round(sample.t, 3), *map(reading.get, _VALUES), " ".join(reading["diagnostics"])]
        try:
            with self._path.open("ab") as file:
                file.write((self._lead + csv_text.table([row])).encode())
        except OSError as error:
            raise self._failed(error) from None
        self._lead = ""

    def _failed(self, error: OSError) -> UserError:
        return UserError(display.printable(f"--csv: cannot write {self._path}: {error.strerror}; choose another file"))

"""A production test: set a transmitter up from a file, check its input and its loop, and print a record in JSON.

Wire a 138.51 ohm resistor (a Pt100 at 100 °C) to input 1 with four wires, and a meter into the loop. Then run

    python examples/production_test.py examples/production.toml >> records.jsonl

The exit status is 0 if it passed, 1 if it failed, and 2 if the test could not be made.
"""

import json
import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from headtx_tools import settings_file, toml_file
from headtx_tools.client import Transmitter, connect
from headtx_tools.errors import UserError

REFERENCE_C = 100.0
TOLERANCE_C = 0.15
TOLERANCE_MA = 0.02


@dataclass
class Check:
    name: str
    found: object
    passed: bool


def read_meter_ma() -> float:
    """Put your own meter's driver here."""
    print("What does the meter read, in mA? ", end="", file=sys.stderr, flush=True)
    return toml_file.number(sys.stdin.readline().strip(), 0, 100)


def check_input(transmitter: Transmitter) -> Iterator[Check]:
    conducts = transmitter.detect()["sensor1"]["conducts"]
    yield Check("all leads conduct", conducts, all(conducts))
    reading = transmitter.settled()
    yield Check("status", reading["status"], reading["status"] == "OK")
    pv = reading["pv"]
    yield Check("reference", pv, pv is not None and abs(pv - REFERENCE_C) <= TOLERANCE_C)


def check_loop(transmitter: Transmitter) -> Iterator[Check]:
    try:
        for ma in (4, 20):
            transmitter.loop_test(ma, seconds=120)
            transmitter.sleep(1)
            measured = read_meter_ma()
            yield Check(f"loop at {ma} mA", measured, abs(measured - ma) <= TOLERANCE_MA)
    finally:
        transmitter.loop_test("off")


def main(path: Path) -> int:
    try:
        with toml_file.located(str(path)):
            file = settings_file.read(toml_file.read_bytes(path))
        with connect() as transmitter:
            settings_file.apply(transmitter, file, reset=True)
            checks = [*check_input(transmitter), *check_loop(transmitter)]
    except UserError as error:
        print(error, file=sys.stderr)
        return 2
    passed = all(check.passed for check in checks)
    identity = {name: transmitter.identity[name] for name in ("id", "board", "version")}
    print(json.dumps({**identity, "passed": passed, "checks": [asdict(check) for check in checks]}))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)

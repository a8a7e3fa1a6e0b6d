"""`headtx sim --serve` in a process of its own."""

import subprocess
import sys
import time
from contextlib import contextmanager

HEADTX = [sys.executable, "-c", "from headtx_tools.cli import main; main()"]


@contextmanager
def served(*arguments):
    """Gives the process and its console's port."""
    command = [*HEADTX, "sim", "--serve", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            label, _, port = process.stdout.readline().strip().partition(" ")
            assert label == "console:", process.stderr.read()
            yield process, port
        finally:
            process.terminate()


def eventually(probe):
    """The first true value. The time limit only ends a test that has failed; it is not a target."""
    deadline = time.monotonic() + 60
    while not (value := probe()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value

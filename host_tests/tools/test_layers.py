"""Each contract in `.importlinter` fails on an import that goes against it. `make lint` shows that all are kept."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
LINT_IMPORTS = [sys.executable, "-c", "from importlinter.cli import lint_imports_command as run; run()", "--no-cache"]


@pytest.mark.parametrize(
    ("contract", "file", "imported", "named"),
    [
        ("tools-layers", "hart/link.py", "headtx_tools.client", "hart is not allowed to import headtx_tools.client"),
        ("tools-layers", "stray.py", "os", "- headtx_tools.stray"),
        ("bench-layers", "bench/world.py", "headtx_tools.bench.rig", "bench.world is not allowed to import"),
        ("library", "text.py", "click", "headtx_tools.client is not allowed to import click"),
        ("models", "bench/chips/crc.py", "headtx.drivers.crc8", "bench.chips is not allowed to import headtx"),
        ("tools-circles", "hart/frames.py", "headtx_tools.hart.master", "No cycles are allowed in headtx_tools.hart"),
    ],
)
def test_a_planted_import_breaks_its_contract(tmp_path, contract, file, imported, named):
    for package in ("tools/headtx_tools", "firmware/headtx"):
        shutil.copytree(CHECKOUT / package, tmp_path / Path(package).name, ignore=shutil.ignore_patterns("*.pyc"))
    shutil.copy(CHECKOUT / ".importlinter", tmp_path)
    with (tmp_path / "headtx_tools" / file).open("a") as source:
        source.write(f"import {imported}\n")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "COLUMNS": "200"}
    done = subprocess.run(
        [*LINT_IMPORTS, "--contract", contract], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 1
    assert "0 kept, 1 broken" in done.stdout
    assert named in done.stdout

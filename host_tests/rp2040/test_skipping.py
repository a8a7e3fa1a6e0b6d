import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_a_run_without_the_image_says_what_it_skipped_and_how_to_get_it(tmp_path):
    environment = os.environ | {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path), "HEADTX_PICO_UF2": ""}
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "host_tests/tools/install/test_uf2.py"]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True)
    assert "NOT tested on the Pico's image" in done.stdout
    assert "Tests skipped: 1." in done.stdout
    assert "headtx image" in done.stdout

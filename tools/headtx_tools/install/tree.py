"""The files that go on a board: the firmware's sources, compiled to `.mpy`."""

import functools
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

import mpy_cross

from headtx_tools.errors import UserError
from headtx_tools.install.chips import Chip
from headtx_tools.install.shrinking import shrunk

ENTRY = "main.py"  # MicroPython starts it only as source
ROOT_FILES = (ENTRY, "board.py", "board.mpy")
FOLDER = "headtx"


def compile_tree(sources: Mapping[str, bytes], chip: Chip) -> dict[str, bytes]:
    """Compiled files by their path on the board."""
    tree = {}
    for path, source in shrunk(sources).items():
        if path == ENTRY:
            tree[path] = sources[path]
        else:
            tree[path.removesuffix(".py") + ".mpy"] = _compile(path, source, chip.architecture)
    return tree


def is_firmware(path: str) -> bool:
    """Whether a path on a board belongs to the firmware, of any version, rather than to its data."""
    return path in ROOT_FILES or path.startswith(f"{FOLDER}/")


@functools.lru_cache(maxsize=1024)
def _compile(path: str, source: bytes, architecture: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "module.py"), Path(folder, "module.mpy")
        given.write_bytes(source)
        # Tracebacks name the module rather than its file: MicroPython has that text on its heap already.
        name = path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        arguments = (f"-march={architecture}", "-s", name, "-o", str(made), str(given))
        compiler = mpy_cross.run(*arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        said, _ = compiler.communicate()
        if compiler.returncode:
            raise UserError(f"MicroPython cannot compile {path}; correct it:\n{said.replace(str(given), path).strip()}")
        return made.read_bytes()

"""Output files: refused before a run if they cannot be written, and left untouched until it has ended."""

import os
from collections.abc import Mapping
from pathlib import Path

from headtx_tools.errors import UserError

PLOT_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def check(paths: Mapping[str, Path], scenario: Path | None) -> None:
    """`paths` are by option."""
    taken = {os.path.realpath(scenario): "the scenario"} if scenario else {}
    for option, path in paths.items():
        try:
            existed = os.path.lexists(path)
            if existed and path.exists() and not path.is_file() and not path.is_dir():
                continue  # a pipe or a device, which a trial opening would disturb
            path.open("ab").close()
            if not existed:
                path.unlink()
        except OSError as error:
            remedy = "make its folder first" if isinstance(error, FileNotFoundError) else "choose another file"
            raise UserError(f"{option}: cannot write {path}: {error.strerror}; {remedy}") from None
        if (user := taken.setdefault(os.path.realpath(path), option)) != option:
            raise UserError(f"{option}: {path} is already in use for {user}; choose another file")


def plot_format(path: Path) -> str:
    suffix = path.suffix[1:].lower() or "png"
    if suffix not in PLOT_FORMATS:
        raise UserError(f"--plot: cannot draw a .{suffix} file; use one of {', '.join(PLOT_FORMATS)}")
    return suffix


def write(path: Path, data: bytes, *, append: bool = False) -> None:
    try:
        with path.open("ab" if append else "wb") as file:
            file.write(data)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None

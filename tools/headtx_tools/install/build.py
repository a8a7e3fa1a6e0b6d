"""Writing what `headtx build` makes."""

from collections.abc import Mapping
from pathlib import Path

from headtx_tools.errors import UserError
from headtx_tools.install import image, pico_flash, uf2
from headtx_tools.install.atomic import replace_file
from headtx_tools.install.tree import is_firmware


def write_tree(folder: Path, tree: Mapping[str, bytes]) -> None:
    """Make `folder` hold this firmware and no module of an earlier build."""
    for path, data in tree.items():
        replace_file(folder / path, data)
    for found in list(folder.rglob("*.mpy")):
        path = found.relative_to(folder).as_posix()
        if is_firmware(path) and path not in tree:
            _remove(found)


def write_uf2(path: Path, tree: Mapping[str, bytes]) -> None:
    """Pack MicroPython and the firmware for a Pico."""
    # If this fails, an earlier build's UF2 must not stand beside the new tree.
    _remove(path)
    replace_file(path, uf2.encode(pico_flash.lay_out(uf2.decode(image.load()), tree)))


def _remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise UserError(f"cannot remove the outdated {path}: {error.strerror}; remove it by hand") from None

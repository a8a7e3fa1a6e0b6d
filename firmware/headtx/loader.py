"""Quicker imports of the compiled firmware.

MicroPython looks for each module four times, as a folder, as source and twice as `.mpy`, and on littlefs those
searches take longer than loading it. This file system needs one. It knows no source files.
"""

import sys
from errno import ENOENT

from headtx import heap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MOUNT = "/.headtx"
_FOLDER = (0x4000, 0, 0, 0, 0, 0, 0, 0, 0, 0)
_FILE = (0x8000, 0, 0, 0, 0, 0, 0, 0, 0, 0)


class _Compiled:
    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._path = ""  # of `_file`, which `stat` has opened already
        self._file: Any = None

    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def stat(self, path: str) -> tuple[int, ...]:
        if "." not in path and not self._fetch(path + ".mpy"):
            return _FOLDER
        # Below `headtx` itself, a package holds no code of its own.
        if path.endswith(".mpy") and not path.endswith("__init__.mpy") and self._fetch(path):
            return _FILE
        raise OSError(ENOENT)

    def open(self, path: str, mode: str) -> "Any":
        heap.before_import()
        file, self._path, self._file = self._file, "", None
        return file

    def _fetch(self, path: str) -> bool:
        if path != self._path:
            try:
                self._path, self._file = path, open(self._folder + path, "rb")  # noqa: SIM115
            except OSError as error:
                if error.errno != ENOENT:
                    raise
        return path == self._path


def install() -> None:
    package: Any = sys.modules["headtx"]
    if package.__file__.endswith(".mpy"):
        import vfs

        sys.modules.pop("rp2", None)  # left over from the image's own start
        file_system: Any = _Compiled(package.__path__)
        vfs.mount(file_system, _MOUNT)
        package.__path__ = _MOUNT

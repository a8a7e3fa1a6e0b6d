"""What the MicroPython child runs: it puts the stand-ins in place, and then runs main.py."""

import builtins
import errno
import io
import sys

from . import build
from .link import Link, RemotePart
from .module import Module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx_tools.bench.runtimes.mcu.flash import Files

# Imported like this because the type checker knows only CPython's namesakes.
_gc: "Any" = __import__("gc")
_sys: "Any" = __import__("sys")
_vfs: "Any" = __import__("vfs")

_CHUNK_BYTES = 1024


class _Source(io.IOBase):
    """A source file, as the compiler reads it: in pieces, so that it never fills the heap."""

    def __init__(self, files: "Files", path: str) -> None:
        self._files = files
        self._path = path
        self._fetched = 0
        self._chunk = io.BytesIO()

    def readinto(self, buffer: bytearray) -> int:
        count = self._chunk.readinto(buffer)
        while count < len(buffer):
            data = self._files.source(self._path, self._fetched, self._fetched + _CHUNK_BYTES)
            if not data:
                break
            self._fetched += len(data)
            self._chunk = io.BytesIO(data)
            count += self._chunk.readinto(memoryview(buffer)[count:])
        return count

    def ioctl(self, request: int, argument: int) -> int:
        # A board loads compiled files. Here the garbage of fetching and compiling would scatter what is kept.
        _gc.collect()
        return 0


class _SourceTree:
    """The model's flash as a file system from which MicroPython can import."""

    def __init__(self, files: "Files") -> None:
        self._files = files

    def mount(self, read_only: bool, make: bool) -> None:
        """Nothing to prepare."""

    def stat(self, path: str) -> "tuple[int, ...]":
        kind = self._files.kind(path)
        if not kind:
            raise OSError(errno.ENOENT)
        return (kind,) + (0,) * 9

    def open(self, path: str, mode: str) -> _Source:
        return _Source(self._files, path)


def _describe(error: BaseException) -> str:
    """The traceback, with only the firmware's frames."""
    text = io.StringIO()
    _sys.print_exception(error, text)
    return "\n".join(line for line in text.getvalue().split("\n") if not line.startswith('  File "standins/'))


def run(parts: "list[str]") -> None:
    own_bytes = 0

    def mem_alloc() -> int:
        return int(_gc.mem_alloc()) - own_bytes

    def live_heap() -> int:
        _gc.collect()
        return mem_alloc()

    link = Link(open(0, "rb"), open(1, "wb"), live_heap)  # noqa: SIM115
    mcu: Any = Module("mcu", **{part: RemotePart(link, part) for part in parts})
    gc = Module("gc", collect=_gc.collect, threshold=_gc.threshold, mem_alloc=mem_alloc, mem_free=_gc.mem_free)
    run_file = builtins.execfile  # type: ignore[attr-defined]
    _sys.modules.clear()
    for name, function in build(mcu, _describe, gc, _sys.modules).items():
        setattr(builtins, name, function)
    _vfs.umount("/")
    _vfs.mount(_SourceTree(mcu.files), "/")
    sys.path[:] = [""]
    own_bytes = live_heap()
    traceback = ""
    try:
        run_file("main.py", {"__name__": "__main__"})
    except (Exception, KeyboardInterrupt) as error:
        traceback = _describe(error)
    link.call("main", "ended", (traceback,))

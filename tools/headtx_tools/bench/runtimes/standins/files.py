"""Open files, and the `os` module."""

from .module import Module, as_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx_tools.bench.runtimes.mcu.flash import Files


class File:
    def __init__(self, files: "Files", path: str, mode: str) -> None:
        self._files = files
        self._handle = files.open(path, mode)
        self._text = "b" not in mode

    def _read(self, count: int, one_line: bool) -> "bytes | str":
        data = self._files.read(self._handle, count, one_line)
        return data.decode() if self._text else data

    def read(self, count: int = -1) -> "bytes | str":
        return self._read(count, False)

    def readline(self, count: int = -1) -> "bytes | str":
        return self._read(count, True)

    def readinto(self, buffer: bytearray) -> int:
        data = self._files.read(self._handle, len(buffer), False)
        buffer[: len(data)] = data
        return len(data)

    def write(self, data: "bytes | str") -> int:
        return self._files.write(self._handle, as_bytes(data))

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._files.seek(self._handle, offset, whence)

    def tell(self) -> int:
        return self.seek(0, 1)

    def flush(self) -> None:
        self._files.flush(self._handle)

    def close(self) -> None:
        self._files.close(self._handle)

    def __enter__(self) -> "File":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __iter__(self) -> "File":
        return self

    def __next__(self) -> "bytes | str":
        line = self.readline()
        if not line:
            raise StopIteration
        return line


def build_os(files: "Files") -> Module:
    return Module(
        "os",
        rename=files.rename,
        remove=files.remove,
        stat=lambda path: tuple(files.stat(path)),
        listdir=lambda path="": files.listdir(path),
    )

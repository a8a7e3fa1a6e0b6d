"""The Pico's 2 MB of flash as the stock image lays it out: MicroPython and frozen code, then a littlefs file system."""

from collections.abc import Mapping
from posixpath import dirname

from littlefs import LittleFS, LittleFSError, UserContext

from headtx_tools.errors import UserError

ADDRESS = 0x10000000  # where the CPU sees it
PAGE = 256
SECTOR = 4096
SIZE = 2 * 1024 * 1024
FILES_START = 0xA0000
FILES_SIZE = SIZE - FILES_START
_NO_SPACE = -28
_NEVER_INLINE = 0xFFFFFFFF


def lay_out(micropython: bytes, files: Mapping[str, bytes]) -> bytes:
    """The whole flash: MicroPython's part of another flash, and a new file system that holds `files`."""
    context = UserContext(buffsize=FILES_SIZE)
    system = _littlefs(context)
    system.format()
    system.mount()
    try:
        for path, data in sorted(files.items()):
            if dirname(path):
                system.makedirs(dirname(path), exist_ok=True)
            with system.open(path, "wb") as file:
                file.write(data)
    except LittleFSError as error:
        if error.code != _NO_SPACE:
            raise
        raise UserError(f"the files do not fit in the Pico's {FILES_SIZE // 1024} kB; leave some out") from None
    system.unmount()
    return micropython[:FILES_START] + bytes(context.buffer)


def read_files(flash: bytes) -> dict[str, bytes]:
    """Every file in a flash, by path."""
    system = _littlefs(UserContext(buffer=bytearray(flash[FILES_START:SIZE])))
    system.mount()
    files = {}
    for folder, _, names in system.walk("/"):
        for name in names:
            path = f"{folder}/{name}".lstrip("/")
            with system.open(path, "rb") as file:
                files[path] = bytes(file.read())
    return files


def _littlefs(context: UserContext) -> LittleFS:
    """Each `open` reads and checks the whole log of every folder on its path; so the logs are short."""
    return LittleFS(
        context=context,
        mount=False,
        block_size=SECTOR,
        block_count=FILES_SIZE // SECTOR,
        read_size=PAGE,
        # Every commit then replaces its folder's log. The board goes on in pages, as littlefs allows.
        prog_size=SECTOR,
        cache_size=SECTOR,
        # Small files would be kept in that log.
        inline_max=_NEVER_INLINE,
        # MicroPython 1.25 writes this version, and would not mount a later one.
        disk_version=0x20001,
    )

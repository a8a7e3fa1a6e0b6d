"""Writing a file so that it is either whole or untouched."""

import contextlib
import os
from pathlib import Path

from headtx_tools.errors import UserError


def replace_file(path: Path, data: bytes) -> None:
    partial = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}; check the folder and its free space") from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()

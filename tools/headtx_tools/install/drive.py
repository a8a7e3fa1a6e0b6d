"""The drive that an RP2040's boot ROM shows to the PC (RP2040 data sheet, 2.8.4.1)."""

import contextlib
import glob
import os
import string
from pathlib import Path

NAME = "RPI-RP2"
# Where desktops mount it. A second one gets a number after its name.
PLACES = (
    [f"{letter}:/" for letter in string.ascii_uppercase[2:]]
    if os.name == "nt"
    else [f"{folder}/{NAME}*" for folder in ("/media", "/media/*", "/run/media/*", "/Volumes")]
)
_MAX_INFO_BYTES = 512


def mounted() -> set[Path]:
    drives = set()
    for folder in (Path(found) for place in PLACES for found in glob.glob(place)):
        with contextlib.suppress(OSError), (folder / "INFO_UF2.TXT").open("rb") as info:
            if f"Board-ID: {NAME}".encode() in info.read(_MAX_INFO_BYTES):
                drives.add(folder)
    return drives


def copy(uf2: Path, drive: Path) -> None:
    """Raises OSError if the drive goes away, which it may also do with the last block."""
    with (drive / uf2.name).open("wb") as file:
        file.write(uf2.read_bytes())
        file.flush()
        os.fsync(file.fileno())

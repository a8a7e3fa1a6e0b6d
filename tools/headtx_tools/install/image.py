"""The stock MicroPython image for the Pico: finding it, checking it and downloading it."""

import hashlib
import http.client
import os
import urllib.request
from pathlib import Path

from headtx_tools.errors import UserError
from headtx_tools.install.atomic import replace_file

NAME = "RPI_PICO-20250415-v1.25.0.uf2"
URL = f"https://micropython.org/resources/firmware/{NAME}"
SHA256 = "e0c40eacf1afc550a6add74888c48bb981b28788a6d75a62a0e2444e997b9864"
VARIABLE = "HEADTX_PICO_UF2"
MAX_BYTES = 4 * 1024 * 1024  # a UF2 of the Pico's whole flash
_TIMEOUT_S = 30


class MissingImageError(UserError):
    """Nobody has fetched the image yet. A wrong or unreadable file is a plain `UserError`."""


def location() -> Path:
    """Where the image is expected, whether or not it is there."""
    chosen = os.environ.get(VARIABLE)
    return Path(chosen).expanduser() if chosen else Path.home() / ".cache" / "headtx" / NAME


def load() -> bytes:
    """The checked UF2."""
    path = location()
    chosen = bool(os.environ.get(VARIABLE))
    remedy = f"point ${VARIABLE} at {NAME}, or unset it and run `headtx image`" if chosen else "run `headtx image`"
    if not chosen and not path.exists():
        raise MissingImageError(f"the Pico's MicroPython image is not at {path}; {remedy} to download it")
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UserError(f"cannot read the Pico's MicroPython image {path}: {error.strerror}; {remedy}") from None
    if not _genuine(data):
        raise UserError(f"{path} is not the stock MicroPython image: its SHA-256 is wrong; {remedy}")
    return data


def ensure(url: str = URL) -> bool:
    """Download the image unless a good one is in place; say whether that was needed."""
    try:
        load()
    except UserError:
        if os.environ.get(VARIABLE):
            raise  # That file is the user's own, and not ours to overwrite.
        replace_file(location(), _download(url))
        return True
    return False


def _download(url: str) -> bytes:
    by_hand = f"or copy {NAME} to {location()}"
    if not url.startswith(("https://", "http://")):
        raise UserError(f"{url!r} is not an http or https address; give one, {by_hand}")
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_S) as response:
            data: bytes = response.read(MAX_BYTES + 1)
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise UserError(f"cannot download {url}: {error}; try again, {by_hand}") from None
    if len(data) > MAX_BYTES:
        raise UserError(f"{url} sends more than {MAX_BYTES} bytes, so it is not the image; check it, {by_hand}")
    if not _genuine(data):
        raise UserError(f"the {len(data)} bytes from {url} have the wrong SHA-256; try again, {by_hand}")
    return data


def _genuine(data: bytes) -> bool:
    return hashlib.sha256(data).hexdigest() == SHA256

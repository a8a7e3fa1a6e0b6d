"""The console's line format, as both the serial client and the bench speak it."""

import json
from typing import Any

Reply = dict[str, Any]

MAX_COMMAND_BYTES = 8192
MAX_REPLY_BYTES = 1_000_000
# Ctrl-U drops a half-typed line, which a bare newline would run. Ctrl-C does too, but it would also stop a board that
# is just starting main.py, or another MicroPython board on the wrong port.
CANCEL = b"\x15"


def marker(number: int) -> bytes:
    """A command that does not exist. Its error quotes it, which shows where in the stream of replies we are."""
    return b"sync%08d" % number


def parse_reply(line: bytes) -> Reply | None:
    """None for whatever else a port may deliver: an echo, half a line, a boot message."""
    try:
        reply = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return reply if isinstance(reply, dict) and isinstance(reply.get("ok"), bool) else None

"""Keeps large gaps in the heap. Nothing there ever moves, so what is made among much garbage stays scattered."""

import gc
import sys

# A collection starts from the running module's names. Through the package it meets the modules a few at a time; in
# sys.modules it would meet them all at once, overflow its stack of 64, and have to scan the heap again.
import headtx  # noqa: F401

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_GARBAGE_BYTES = 60000  # between two collections
# Modules and their garbage stay within this much of the heap, while there is room.
_LASTING_BYTES = 150000
_PASSING_BYTES = 200000  # for those that will be dropped again, and that somebody is waiting for
_MODULE_BYTES = 1900  # what one keeps, on average
_LEAST_GARBAGE_BYTES = 10000
_MOST_PASSING_GARBAGE_BYTES = 45000

_threshold = 0  # none, unless the firmware is compiled
_code_bytes = _LASTING_BYTES


def collect() -> None:
    gc.collect()


def import_for_a_while(name: str) -> None:
    global _code_bytes
    before, _code_bytes = _code_bytes, _PASSING_BYTES
    try:
        __import__(name)
    finally:
        _code_bytes = before


def before_import() -> None:
    """Collects if there is too much garbage. Asking would take 4 ms, but the threshold tells at the next allocation."""
    global _threshold
    _threshold = _threshold or _GARBAGE_BYTES
    allowed = _code_bytes - _MODULE_BYTES * len(sys.modules)
    if _code_bytes == _PASSING_BYTES:
        allowed = min(allowed, _MOST_PASSING_GARBAGE_BYTES)
    gc.threshold(max(allowed, _LEAST_GARBAGE_BYTES))
    bytearray(1)
    gc.threshold(max(allowed, _threshold))


def closely(make: "Callable[[], None]") -> None:
    """For objects that last: they get only the lowest third of the free heap."""
    global _threshold
    if _threshold:
        gc.collect()
        _threshold = gc.mem_free() // 3
        gc.threshold(_threshold)
    make()
    if _threshold:
        _threshold = _GARBAGE_BYTES
        gc.threshold(_threshold)

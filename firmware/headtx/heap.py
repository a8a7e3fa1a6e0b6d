"""Keeps large gaps in the heap. Nothing there ever moves, so what is made among much garbage stays scattered."""

import gc
import sys

# A collection starts from the running module's names. Through the package it meets the modules a few at a time; in
# sys.modules it would meet them all at once, overflow its stack of 64, and have to scan the heap again.
import headtx  # noqa: F401

# Between two collections. Garbage that ran through all the free heap would leave something live in each of its gaps.
_LEAST_GARBAGE_BYTES = 8000
_FIRST_GARBAGE_BYTES = 60000
_MOST_GARBAGE_BYTES = 85000  # a third of what counts is frames, which are freed at once
_ROOMY_BYTES = 68000  # free: enough for that

# Modules and their garbage stay within this much of the heap, while there is room.
_LASTING_BYTES = 150000
_PASSING_BYTES = 198000  # for those that will be dropped again, and that somebody is waiting for
_MODULE_BYTES = 1900  # what one keeps, on average

_garbage_bytes = 0  # no limit, unless the firmware is compiled
_passing = False


def collect() -> None:
    gc.collect()
    if 0 < _garbage_bytes < _MOST_GARBAGE_BYTES:
        free = gc.mem_free()  # takes 4 ms
        _allow(_MOST_GARBAGE_BYTES if free > _ROOMY_BYTES else free // 3)


def import_for_a_while(name: str) -> None:
    global _passing
    before, _passing = _passing, True
    try:
        __import__(name)
    finally:
        _passing = before


def before_import() -> None:
    """Collects if there is too much garbage: the threshold tells, at the next allocation."""
    usual = _garbage_bytes or _FIRST_GARBAGE_BYTES
    room = (_PASSING_BYTES if _passing else _LASTING_BYTES) - _MODULE_BYTES * len(sys.modules)
    _allow(min(room, usual))
    bytearray(1)
    if not _passing:
        _allow(usual)


def settle() -> None:
    """Before making objects that last: they get only the lowest third of the free heap."""
    if _garbage_bytes:
        gc.collect()
        _allow(gc.mem_free() // 3)


def _allow(garbage_bytes: int) -> None:
    global _garbage_bytes
    _garbage_bytes = min(max(garbage_bytes, _LEAST_GARBAGE_BYTES), _MOST_GARBAGE_BYTES)
    gc.threshold(_garbage_bytes)

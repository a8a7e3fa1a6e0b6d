"""Keeps large gaps in the heap. Nothing there ever moves, so what is made among much garbage stays scattered."""

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_GARBAGE_BYTES = 60000  # between two collections
_CODE_BYTES = 150000  # modules and their garbage stay within this, while there is room
_MODULE_BYTES = 1900  # what one keeps, on average
_LEAST_GARBAGE_BYTES = 10000

_threshold = 0  # none, unless the firmware is compiled


def before_import() -> None:
    """Collects if there is too much garbage. Asking would take 4 ms, but the threshold tells at the next allocation."""
    global _threshold
    _threshold = _threshold or _GARBAGE_BYTES
    allowed = _CODE_BYTES - _MODULE_BYTES * len(sys.modules)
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

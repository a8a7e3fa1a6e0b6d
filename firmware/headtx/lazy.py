"""Code that is rarely needed is imported when it is, and dropped again: on a Pico, code lives on the heap."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx.clock import Clock

_IDLE_MS = 5000

_loaded: set[str] = set()
_used = [False]


def load(name: str) -> "Any":
    """Keep no reference to the module, and no state in it. What it imports is dropped along with it."""
    _used[0] = True
    if name not in sys.modules:
        before = set(sys.modules)
        __import__(name)
        _loaded.update(set(sys.modules) - before)
    return sys.modules[name]


class Sweeper:
    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._last_use = clock.now

    def sweep(self) -> None:
        if _used[0]:
            _used[0], self._last_use = False, self._clock.now
        elif _loaded and self._clock.since(self._last_use) > _IDLE_MS:
            while _loaded:
                name = _loaded.pop()
                del sys.modules[name]
                package, child = name.rsplit(".", 1)
                if package in sys.modules:
                    delattr(sys.modules[package], child)

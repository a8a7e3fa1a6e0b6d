"""Code that is rarely needed is imported when it is, and dropped again: on a Pico, code lives on the heap."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_imported: set[str] = set()
_asked: dict[str, bool] = {}  # by name: since the last sweep


def load(name: str) -> "Any":
    """Keep no reference to the module, and no state in it. What it imports is dropped along with it."""
    if name not in sys.modules:
        before = set(sys.modules)
        __import__(name)
        _imported.update(set(sys.modules) - before)
    if name in _imported:
        _asked[name] = True
    return sys.modules[name]


def sweep() -> None:
    """Once one has not been asked for since the last sweep, all go: they share what they import."""
    if all(_asked.values()):
        for name in _asked:
            _asked[name] = False
        return
    _asked.clear()
    while _imported:
        name = _imported.pop()
        # A package stays, for those of its modules that do.
        if "." in name and not hasattr(sys.modules[name], "__path__"):
            package, child = name.rsplit(".", 1)
            del sys.modules[name]
            delattr(sys.modules[package], child)

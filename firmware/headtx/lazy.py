"""Code that is rarely needed is imported when it is, and dropped again: on a Pico, code lives on the heap."""

import sys

from headtx import heap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_imported: set[str] = set()
_asked: dict[str, bool] = {}  # by name: since the last sweep


def load(name: str) -> "Any":
    """Keep no reference to the module, and no state in it. What it imports is dropped along with it."""
    if name not in sys.modules:
        before = sys.modules.copy()
        heap.import_for_a_while(name)
        alone = len(sys.modules) == len(before) + 1
        _imported.update([name] if alone else [other for other in sys.modules if other not in before])
    if name in _imported:
        _asked[name] = True
    return sys.modules[name]


def load_one(names: tuple[str, ...]) -> bool:
    """The first of these modules of headtx that is not loaded; False if all are. One is enough for a pass."""
    for name in names:
        name = "headtx." + name
        missing = name not in sys.modules
        load(name)
        if missing:
            return True
    return False


def sweep() -> None:
    """Once one has not been asked for since the last sweep, all go: they share what they import."""
    if all(_asked.values()):
        for name in _asked:
            _asked[name] = False
    else:
        drop()


def drop(prefix: str = "headtx.") -> None:
    """Code that is running stays on the heap until it has ended."""
    # A module before its package.
    for name in sorted(_imported, reverse=True):
        if name.startswith(prefix):
            package, child = name.rsplit(".", 1)
            del sys.modules[name]
            delattr(sys.modules[package], child)
            _imported.remove(name)
            _asked.pop(name, None)

"""NAMUR NE 107: the worst category among the diagnostics that are present."""

from headtx.diagnostics.table import CATEGORIES, DIAGNOSTICS, FAILURE, OK
from headtx.settings.table import BY_NAME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from headtx.settings.values import Settings


def categories(settings: "Settings") -> dict[str, str]:
    """Each diagnostic's category under these settings."""
    chosen = {}
    for row in DIAGNOSTICS:
        name = "category." + row.name
        chosen[row.name] = settings[name] if name in BY_NAME else row.category
    if settings["drift.action"] == "alarm":
        chosen["drift"] = FAILURE
    return chosen


def worst(names: "Iterable[str]", chosen: dict[str, str]) -> str:
    status = OK
    for name in names:
        if CATEGORIES.index(chosen[name]) < CATEGORIES.index(status):
            status = chosen[name]
    return status

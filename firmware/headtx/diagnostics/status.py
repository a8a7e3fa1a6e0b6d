"""NAMUR NE 107: the worst category among the diagnostics that are present."""

FAILURE, CHECK, OUT_OF_SPEC, MAINTENANCE, OK = "F", "C", "S", "M", "OK"
CATEGORIES = (FAILURE, CHECK, OUT_OF_SPEC, MAINTENANCE, OK)  # the worst first


def worst(found: dict[str, str], chosen: dict[str, str]) -> str:
    status = OK
    for name in found:
        if CATEGORIES.index(chosen[name]) < CATEGORIES.index(status):
            status = chosen[name]
    return status

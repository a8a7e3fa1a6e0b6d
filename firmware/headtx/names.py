"""Suggests the name that a person probably meant."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

# Longer than any name in the firmware; it bounds the work that a line of junk can cause.
_MAX_LETTERS = 32


def nearest(word: str, known: "Iterable[str]") -> str:
    """The known name that is the fewest edits from `word`, in any letter case: the first of equals, "" of none."""
    typed = word[:_MAX_LETTERS].lower().encode()
    best, fewest = "", 1 << 16
    for name in known:
        edits = _edits(typed, name.lower().encode(), fewest)
        if edits < fewest:
            best, fewest = name, edits
    return best


def _edits(typed: bytes, name: bytes, limit: int) -> int:
    """The Levenshtein distance, or `limit` as soon as it is clear that it will be no less."""
    if abs(len(typed) - len(name)) >= limit:
        return limit
    row = list(range(len(name) + 1))
    for letter in typed:
        diagonal = row[0]
        left = row[0] = diagonal + 1
        for column in range(1, len(row)):
            above = row[column]
            # Neighbouring cells differ by at most one, so a match is never beaten.
            left = diagonal if letter == name[column - 1] else min(diagonal, above, left) + 1
            row[column] = left
            diagonal = above
        if min(row) >= limit:
            return limit
    return row[-1]

"""Suggests the name that a person probably meant."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

# Only so much of a word counts. It keeps `_edits` within MicroPython's small integers, whatever is typed.
MAX_LETTERS = 29


def nearest(word: str, known: "Iterable[str]") -> str:
    """The known name that is the fewest edits from `word`, in any letter case: the first of equals, "" of none."""
    typed = word[:MAX_LETTERS].lower()
    places: dict[str, int] = {}
    for place, letter in enumerate(typed):
        places[letter] = places.get(letter, 0) | 1 << place
    best, fewest = "", 1 << 16
    for name in known:
        if abs(len(name) - len(typed)) < fewest:
            edits = _edits(places, len(typed), name.lower())
            if edits < fewest:
                best, fewest = name, edits
    return best


def _edits(places: dict[str, int], length: int, name: str) -> int:
    """The Levenshtein distance from a word, given its length and a bit mask of where each of its letters stands.

    This is Myers' bit-vector algorithm (J. ACM 46, 1999). Filling in the usual table cell by cell would hold up the
    measurement; here a whole column of it is two masks, of where it rises and where it falls.
    """
    mask = (1 << length) - 1
    rises, falls = mask, 0
    for letter in name:
        match = places.get(letter, 0) | falls
        same = ((match & rises) + rises) ^ rises | match
        grows = (falls | ~(same | rises)) << 1 | 1
        falls = grows & same & mask
        rises = ((rises & same) << 1 | ~(grows | same)) & mask
    return len(name) + bin(rises).count("1") - bin(falls).count("1")

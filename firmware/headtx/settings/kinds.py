"""The kinds of value that a setting can have. Each turns what a person typed into one canonical text."""

from headtx.settings import decimal
from headtx.settings.values import shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LEAST_STEP = 1e-6  # between a table's values, of their size: a board's floats must tell them apart


class Kind:
    name = "text"  # in the schema
    literal = False  # the canonical text is JSON as it stands

    @property
    def allowed(self) -> str:
        raise NotImplementedError

    def clean(self, text: str) -> str:
        """The canonical text, or ValueError with the cause."""
        raise NotImplementedError

    def value(self, text: str) -> "Any":
        return text

    def limits(self) -> "list[tuple[str, Any]]":
        """What a form needs to know, for the schema."""
        return []


class Text(Kind):
    def __init__(self, length: int) -> None:
        self._length = length

    @property
    def allowed(self) -> str:
        return f"up to {self._length} characters"

    def clean(self, text: str) -> str:
        if len(text) > self._length:
            raise ValueError(f"{len(text)} characters are too many; use {self.allowed}")
        for code in map(ord, text):
            if code < 0x20 or 0x7F <= code < 0xA0 or 0xD800 <= code < 0xE000 or code > 0x10FFFF:
                raise ValueError("control characters are not allowed")
        return text

    def limits(self) -> "list[tuple[str, Any]]":
        return [("length", self._length)]


class Choice(Kind):
    name = "choice"

    def __init__(self, *choices: str, aliases: dict[str, str] | None = None) -> None:
        self._choices = choices
        self._aliases = aliases
        self.literal = choices[0].isdigit()

    @property
    def allowed(self) -> str:
        return ", ".join(self._choices)

    def clean(self, text: str) -> str:
        word = text.strip().lower().replace("°", "")
        if self.literal and word.endswith(".0"):
            word = word[:-2]
        for choice in self._choices:
            if word == choice.lower() or (self._aliases and self._aliases.get(word) == choice):
                return choice
        raise ValueError(f"{shown(text)} is not allowed; use {self.allowed}")

    def value(self, text: str) -> "Any":
        return int(text) if self.literal else text

    def limits(self) -> "list[tuple[str, Any]]":
        return [("choices", [self.value(choice) for choice in self._choices])]


class Flag(Choice):
    name = "flag"

    def __init__(self) -> None:
        words = {"on": "true", "yes": "true", "1": "true", "off": "false", "no": "false", "0": "false"}
        super().__init__("true", "false", aliases=words)
        self.literal = True

    def value(self, text: str) -> "Any":
        return text == "true"


class Number(Kind):
    name = "number"
    literal = True

    def __init__(self, low: str, high: str, why: str = "") -> None:
        """The bounds are text so that they are read exactly as a value is."""
        self.low, self.high, self._why = low, high, why or "is out of range"

    @property
    def allowed(self) -> str:
        return f"{self.low} to {self.high}"

    def clean(self, text: str) -> str:
        try:
            number = decimal.write(*decimal.parse(text.strip()))
        except ValueError:
            hint = ", with a decimal point" if "," in text else ""
            raise ValueError(f"{shown(text)} is not a usable number; use {self.allowed}{hint}")
        if len(number) > decimal.MAX_LENGTH:
            raise ValueError(f"{shown(text)} has too many digits")
        if not float(self.low) <= float(number) <= float(self.high):
            raise ValueError(f"{number} {self._why}; use {self.allowed}")
        return number

    def value(self, text: str) -> "Any":
        return float(text)

    def limits(self) -> "list[tuple[str, Any]]":
        return [("min", float(self.low)), ("max", float(self.high))]


def _check_monotonic(values: list[float], what: str) -> None:
    for index in range(1, len(values)):
        last, this = values[index - 1], values[index]
        if (this - last) * (1 if values[0] < values[-1] else -1) <= _LEAST_STEP * max(abs(last), abs(this)):
            raise ValueError(f"the {what} of pair {index + 1} is out of order; they must rise or fall throughout")


class Pairs(Kind):
    """A table of numbers, [[1, 2], [3, 4]], in which each column rises or falls throughout."""

    name = "table"
    literal = True

    def __init__(self, least: int, most: int) -> None:
        self._least, self._most = least, most
        self._number = Number("-1e7", "1e7")

    @property
    def allowed(self) -> str:
        return f"{self._least} to {self._most} pairs, as in [[100, 0], [138.5, 100]]"

    def split(self, text: str) -> list[tuple[str, str]]:
        """The numbers' texts, from a text without spaces."""
        pairs: list[tuple[str, str]] = []
        for pair in text[2:-2].split("],[") if text != "[]" else ():
            numbers = pair.split(",")
            if len(numbers) != 2 or text[:2] != "[[" or text[-2:] != "]]":
                raise ValueError(f"pair {len(pairs) + 1} is not two numbers in brackets; use {self.allowed}")
            pairs.append((numbers[0], numbers[1]))
        return pairs

    def join(self, pairs: list[tuple[str, str]]) -> str:
        return "[" + ",".join(f"[{first},{second}]" for first, second in pairs) + "]"

    def converted(self, text: str, old_unit: str, unit: str) -> str:
        """With the second numbers, which are temperatures, in another unit."""
        return self.join([(signal, decimal.convert(t, old_unit, unit, False)) for signal, t in self.split(text)])

    def clean(self, text: str) -> str:
        # Only around punctuation: "1 2" must not become 12.
        for mark in "[],":
            text = mark.join(part.strip() for part in text.split(mark))
        pairs = self.split(text.replace(",]", "]"))
        if pairs and not self._least <= len(pairs) <= self._most:
            raise ValueError(f"it has {len(pairs)} pairs; use {self.allowed}")
        for index, (first, second) in enumerate(pairs):
            try:
                pairs[index] = (self._number.clean(first), self._number.clean(second))
            except ValueError as error:
                raise ValueError(f"pair {index + 1}: {error}")
        _check_monotonic([float(pair[0]) for pair in pairs], "first number")
        _check_monotonic([float(pair[1]) for pair in pairs], "second number")
        return self.join(pairs)

    def value(self, text: str) -> "Any":
        return [(float(first), float(second)) for first, second in self.split(text)]

    def limits(self) -> "list[tuple[str, Any]]":
        return [("min", self._least), ("max", self._most)]

"""The kinds of value that a setting can have. Each turns what a person typed into one canonical text."""

from headtx.settings import decimal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class SettingError(ValueError):
    """A refused change. The message names the setting, what is wrong and what is allowed."""


def shown(text: str) -> str:
    """A user's text, short enough for a message."""
    return "'" + (text if len(text) <= 40 else text[:37] + "...") + "'"


class Kind:
    name = "text"  # in the schema
    allowed = ""
    literal = False  # the canonical text is JSON as it stands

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
        self.allowed = f"up to {length} characters"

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
        self._aliases = aliases or {}
        self.literal = choices[0].isdigit()
        self.allowed = ", ".join(choices)

    def clean(self, text: str) -> str:
        word = text.strip().lower().replace("°", "")
        if self.literal and word.endswith(".0"):
            word = word[:-2]
        for choice in self._choices:
            if word == choice.lower() or self._aliases.get(word) == choice:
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
        self.allowed = f"{low} to {high}"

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

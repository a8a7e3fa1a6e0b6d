"""Splitting a command line into words.

Spaces separate words. A word, or the value after its first `=`, may be quoted with " or ', inside which a backslash
takes the next character as it is. A value that starts with [ runs to its closing bracket.
"""

from headtx.steps import finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.steps import Steps

MAX_WORDS = 256  # more than there are settings. Each word takes heap.

_SPACE, _BACKSLASH, _OPEN, _CLOSE = b" \\[]"
_QUOTES = (ord('"'), ord("'"))
_STEP_BYTES = 128


def quote(text: str) -> str:
    """`text` as a value that `split` gives back unchanged."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def split(line: bytes) -> list[str]:
    """The words, or ValueError for an unfinished quote or bracket."""
    return finish(splitting(line))


def splitting(line: bytes) -> "Steps[list[str]]":
    words: list[str] = []
    at = 0
    while at < len(line):
        if line[at] == _SPACE:
            at += 1
        elif len(words) == MAX_WORDS:
            raise ValueError(f"the line has too many words; use at most {MAX_WORDS}")
        else:
            word, at = yield from _word(line, at)
            words.append(word.decode())
        if not at % _STEP_BYTES or len(words) % 8 == 7:
            yield None
    return words


def _word(line: bytes, start: int) -> "Steps[tuple[bytes, int]]":
    end = line.find(b" ", start)
    end = len(line) if end < 0 else end
    value = start if line[start] in _QUOTES else line.find(b"=", start, end) + 1 or start
    if value < end and line[value] in _QUOTES:
        text, end = yield from _quoted(line, value)
        if end < len(line) and line[end] != _SPACE:
            raise ValueError("a space must follow a closing quote")
        return line[start:value] + text, end
    if value < end and line[value] == _OPEN:
        end = yield from _bracketed(line, value)
    return line[start:end], end


def _quoted(line: bytes, start: int) -> "Steps[tuple[bytes, int]]":
    text = bytearray()
    at = start + 1
    while at < len(line) and line[at] != line[start]:
        if line[at] == _BACKSLASH and at + 1 < len(line):
            at += 1
        text.append(line[at])
        at += 1
        if not len(text) % _STEP_BYTES:
            yield None
    if at == len(line):
        raise ValueError("a quote is not closed")
    return bytes(text), at + 1


def _bracketed(line: bytes, start: int) -> "Steps[int]":
    """The end of the word: the first space outside all brackets."""
    depth = 0
    for at in range(start, len(line)):
        byte = line[at]
        if byte == _OPEN:
            depth += 1
        elif byte == _CLOSE:
            depth -= 1
        elif byte == _SPACE and depth <= 0:
            return at
        if not at % _STEP_BYTES:
            yield None
    if depth > 0:
        raise ValueError("a bracket is not closed")
    return len(line)

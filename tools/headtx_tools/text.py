"""Text from outside, made safe to show."""


def printable(text: str) -> str:
    """Control characters spelled out, so that text from a file or a device cannot drive the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)

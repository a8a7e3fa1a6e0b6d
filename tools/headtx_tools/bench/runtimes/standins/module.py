"""What the stand-ins share."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Module:
    """Passes for a module; MicroPython cannot make real ones."""

    def __init__(self, title: str, **members: object) -> None:
        self.__name__ = title
        for key, member in members.items():
            setattr(self, key, member)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


def as_bytes(data: "bytes | bytearray | memoryview | str") -> bytes:
    """MicroPython takes text wherever it takes a buffer."""
    return data.encode() if isinstance(data, str) else bytes(memoryview(data))

"""Long work is a generator that yields between its steps, so that the measurement has its turn."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import TypeAlias, TypeVar

    _T = TypeVar("_T")
    Steps: TypeAlias = Generator[bool | None, None, _T]

AT_QUIET = True  # yielded before a step that writes flash or changes the measurement


def finish(steps: "Steps[_T]") -> "_T":
    """Take all the steps at once."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        result: _T = end.value
        return result

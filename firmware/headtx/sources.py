"""The sources that make one number of both sensors' values."""


def combined(source: str, first: float | None, second: float | None) -> float | None:
    if first is None or second is None:
        return None
    if source == "average":
        return (first + second) / 2
    if source == "difference":
        return first - second
    return min(first, second) if source == "minimum" else max(first, second)

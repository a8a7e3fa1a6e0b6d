"""Device variables that combine the two sensors, when they are not the PV."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.transmitter import Transmitter


def combine(name: str, transmitter: "Transmitter") -> float | None:
    first, second = transmitter.values
    either = second if first is None else first
    if name == "backup":
        return either
    if name == "range_switch":
        upper = either is not None and either > transmitter.settings.internal("range_switch.threshold")
        return second if upper else first
    if first is None or second is None:
        return None
    if name == "average":
        return (first + second) / 2
    if name == "difference":
        return first - second
    return min(first, second) if name == "minimum" else max(first, second)

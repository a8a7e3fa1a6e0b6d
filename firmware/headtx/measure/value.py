"""A number never travels without its quality."""

STARTING, GOOD, HOLDING, FAILED = "starting", "good", "holding", "failed"
SETTLING = "settling"  # a reason: the value was made with settings or trims that have since changed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NamedTuple

    class Value(NamedTuple):
        value: float | None  # °C, ohms or mV while it is GOOD or HOLDING
        quality: str
        reason: str  # the kind of fault by which it failed, until it is good again; SETTLING; or nothing
        detail: str
        epoch: int  # it changes when the value is made in a new way

else:
    from collections import namedtuple

    Value = namedtuple("Value", ("value", "quality", "reason", "detail", "epoch"))

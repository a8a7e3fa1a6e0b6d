"""One row of the settings table."""

# Units that depend on other settings.
TEMPERATURE = "temperature"  # in `unit`
PV = "PV"  # as the primary value: a temperature, a temperature difference, ohms or mV
READING = "reading"  # as the sensors read
SPAN = "difference"  # a difference of readings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NamedTuple

    from headtx.settings.kinds import Kind

    class Setting(NamedTuple):
        name: str
        kind: Kind
        default: str
        unit: str
        meaning: str

else:
    from collections import namedtuple

    Setting = namedtuple("Setting", ("name", "kind", "default", "unit", "meaning"))

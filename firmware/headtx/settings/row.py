"""One row of the settings table."""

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

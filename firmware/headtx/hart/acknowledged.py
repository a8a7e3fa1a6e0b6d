"""hart.dat: the change counter as each master last acknowledged it, which is what command 38 does."""

from headtx.hart import codes
from headtx.storage import envelope

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.hart.context import Command, Context
    from headtx.storage.flash import Flash

_FILE = "hart.dat"
_KIND = "hart"
_VERSION = 1
_COUNTER_DIFFERS = 9


def read(flash: "Flash") -> list[int]:
    """The secondary master's, then the primary's."""
    counts = [0, 0]

    def decode(data: bytes) -> None:
        counts[0], counts[1] = map(int, envelope.unseal_json(_KIND, _VERSION, data)["changes"])

    try:
        flash.load(_FILE, decode)
    except envelope.StoreError:
        return [-1, -1]  # both masters are told of a change, and read the settings again
    return counts


def _acknowledge(context: "Context", data: bytes) -> bytes:
    changes = context.device.changes
    counter = (changes & 0xFFFF).to_bytes(2, "big")
    if data and data[:2] != counter:
        raise codes.Refused(codes.TOO_FEW_BYTES if len(data) == 1 else _COUNTER_DIFFERS)
    if context.master.changes != changes:
        fields = {"changes": [changes if master is context.master else master.changes for master in context.masters]}
        context.device.flash.replace(_FILE, envelope.seal_json(_KIND, _VERSION, fields))
        context.master.changes = changes
    return counter


COMMANDS: "dict[int, Command]" = {38: (0, False, _acknowledge)}

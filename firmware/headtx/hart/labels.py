"""Commands for the tags, the descriptor, the date, the message and the assembly number."""

from headtx.hart import codes, reads
from headtx.settings.hart_kinds import Date

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.hart.context import Command, Context

_INVALID_DATE = 9


def pack_ascii(text: str, length: int) -> bytes:
    """Six bits a character, padded with spaces to `length` of them."""
    letters, packed = text.encode() + b" " * length, b""
    for at in range(0, length, 4):
        bits = 0
        for letter in letters[at : at + 4]:
            bits = bits << 6 | letter & 0x3F
        packed += bits.to_bytes(3, "big")
    return packed


def unpack_ascii(data: bytes) -> str:
    letters = bytearray()
    for at in range(0, len(data), 3):
        bits = int.from_bytes(data[at : at + 3], "big")
        for shift in (18, 12, 6, 0):
            letter = bits >> shift & 0x3F
            letters.append(letter if letter & 0x20 else letter | 0x40)
    return bytes(letters).decode()


def _latin_1(text: str) -> bytes:
    return (bytes([code if code < 256 else ord("?") for code in map(ord, text)]) + bytes(32))[:32]


def _by_tag(context: "Context", data: bytes) -> bytes | None:
    return reads.identity(context, b"") if data[:6] == pack_ascii(context.settings["hart.tag"], 8) else None


def _by_long_tag(context: "Context", data: bytes) -> bytes | None:
    return reads.identity(context, b"") if data[:32] == _latin_1(context.settings["tag"]) else None


def _message(context: "Context", data: bytes) -> bytes:
    return pack_ascii(context.device.settings["hart.message"], 32)


def _write_message(context: "Context", data: bytes) -> bytes:
    context.change({"hart.message": unpack_ascii(data[:24])})
    return data[:24]


def _tag(context: "Context", data: bytes) -> bytes:
    settings = context.device.settings
    year, month, day = map(int, settings["hart.date"].split("-"))
    texts = pack_ascii(settings["hart.tag"], 8) + pack_ascii(settings["hart.descriptor"], 16)
    return texts + bytes((day, month, year - 1900))


def _write_tag(context: "Context", data: bytes) -> bytes:
    try:
        date = Date().clean("%d-%02d-%02d" % (1900 + data[20], data[19], data[18]))
    except ValueError:
        raise codes.Refused(_INVALID_DATE)
    context.change({"hart.tag": unpack_ascii(data[:6]), "hart.descriptor": unpack_ascii(data[6:18]), "hart.date": date})
    return data[:21]


def _assembly(context: "Context", data: bytes) -> bytes:
    return int(context.device.settings["hart.assembly"]).to_bytes(3, "big")


def _write_assembly(context: "Context", data: bytes) -> bytes:
    context.change({"hart.assembly": str(int.from_bytes(data[:3], "big"))})
    return data[:3]


def _long_tag(context: "Context", data: bytes) -> bytes:
    return _latin_1(context.device.settings["tag"])


def _write_long_tag(context: "Context", data: bytes) -> bytes:
    context.change({"tag": "".join(map(chr, data[:32].rstrip(b"\0")))})
    return data[:32]


COMMANDS: "dict[int, Command]" = {
    11: (0, False, _by_tag),
    12: (0, False, _message),
    13: (0, False, _tag),
    16: (0, False, _assembly),
    17: (24, True, _write_message),
    18: (21, True, _write_tag),
    19: (3, True, _write_assembly),
    20: (0, False, _long_tag),
    21: (0, False, _by_long_tag),
    22: (32, True, _write_long_tag),
}

"""Freezing compiled modules into the stock Pico image, so that their code stays in flash and takes no heap.

MicroPython's own build turns each `.mpy` into C structures (tools/mpy-tool.py) and compiles them in. This writes the
same structures after the end of the finished image, and changes the words that point at three tables:

| Table | Holds | Source |
|---|---|---|
| the last pool of names | every identifier and short string; code knows each by its number | py/qstr.h |
| `mp_frozen_names` | the modules' paths, each ended by a NUL, then an empty one | py/frozenmod.c |
| `mp_frozen_mpy_content` | in that order, each module's names, constants and code | py/bc.h, py/emitglue.h |

No machine code is changed. The addresses hold for one image only, so any other is refused.
"""

import hashlib
import struct
from collections.abc import Iterable, Iterator, Mapping
from ctypes import c_float

from headtx_tools.errors import UserError
from headtx_tools.install import image, mpy, uf2
from headtx_tools.install.pico_flash import ADDRESS, FILES_START

# host_tests/tools/install/test_linker.py finds each of these again.
STOCK_END = 0x10051800
LAST_POOL = 0x1004D8FC
FROZEN_NAMES = 0x1004AF50
FROZEN_CONTENT = 0x1004AF18
POINTERS_TO = {
    LAST_POOL: (0x100190BC, 0x100193C8, 0x1001941C),
    FROZEN_NAMES: (0x10001718, 0x10008FB8),
    FROZEN_CONTENT: (0x10008FBC,),
}
TYPES = {str: 0x10044494, bytes: 0x1004438C, float: 0x1004377C, tuple: 0x10044504, int: 0x100439D4}
SINGLETONS = {None: 0x06, False: 0x0E, True: 0x1E, ...: 0x10044094}

_POOL_HEAD = struct.Struct("<6I")  # previous pool, names before it, allocated, used, hashes, lengths
_SORTED = 1 << 31
_POOL_ALLOCATED = 10  # as in the stock pools: the first pool on the heap gets twice as many
_EMPTY_NAME = 1  # number 0 is empty too, but means "no name"
_LONGEST_NAME = 255
_MOST_NAMES = 1 << 16
_SMALL_INTS = range(-(1 << 30), 1 << 30)
_BYTECODE_KIND = 2


def link(stock_uf2: bytes, modules: Mapping[str, bytes]) -> bytes:
    """The flash up to the file system. `modules` holds each `.mpy` by the path of its source, as `headtx/boot.py`."""
    if hashlib.sha256(stock_uf2).hexdigest() != image.SHA256:
        raise UserError(f"the firmware can be frozen only into {image.NAME}; run `headtx image`")
    parsed = {path: _read(path, data) for path, data in modules.items()}
    linker = _Linker(uf2.decode(stock_uf2))
    linker.add_names(name for path, module in parsed.items() for name in _names(path, module))
    linker.add_modules(parsed)
    if (excess := len(linker.flash) - FILES_START) > 0:
        room = (ADDRESS + FILES_START - STOCK_END) // 1024
        raise UserError(
            f"the firmware is {excess} bytes too large for the {room} kB between MicroPython and the file system; "
            "leave something out"
        )
    return bytes(linker.flash.ljust(FILES_START, b"\xff"))


def _read(path: str, data: bytes) -> mpy.Module:
    try:
        return mpy.read(data)
    except mpy.MpyError as error:
        raise UserError(f"{path} cannot be frozen: it {error}") from None


def _names(path: str, module: mpy.Module) -> Iterator[bytes]:
    """With those that importing it would otherwise put on the heap."""
    yield from (name for name in module.names if isinstance(name, bytes))
    parts = path.removesuffix(".py").removesuffix("/__init__").split("/")
    yield from (name.encode() for name in (path, ".".join(parts), *parts))


def _hash(data: bytes) -> int:
    """`qstr_compute_hash`, of one byte. 0 means "not computed"."""
    value = 5381
    for byte in data:
        value = (value * 33 ^ byte) & 0xFFFF
    return value & 0xFF or 1


class _Linker:
    def __init__(self, stock: bytes) -> None:
        self.flash = bytearray(stock[: STOCK_END - ADDRESS])
        self._placed: dict[tuple[bytes, int], int] = {}
        self._stock_names = self._names_up_to(LAST_POOL)
        self._numbers = {name: number for number, name in enumerate(self._stock_names)} | {b"": _EMPTY_NAME}

    def add_names(self, names: Iterable[bytes]) -> None:
        new = sorted(set(names) - self._numbers.keys())
        first = len(self._stock_names)
        if first + len(new) > _MOST_NAMES or any(len(name) > _LONGEST_NAME for name in new):
            raise UserError(f"MicroPython holds at most {_MOST_NAMES} names, of {_LONGEST_NAME} bytes each")
        if not new:
            return
        self._numbers |= {name: number for number, name in enumerate(new, first)}
        hashes, lengths = self._place(bytes(map(_hash, new))), self._place(bytes(map(len, new)))
        texts = [self._place(name + b"\0") for name in new]
        # It must count as full, or MicroPython would try to add to it.
        allocated = min(_POOL_ALLOCATED, len(new))
        self._repoint(LAST_POOL, self._words(LAST_POOL, first | _SORTED, allocated, len(new), hashes, lengths, *texts))

    def add_modules(self, modules: Mapping[str, mpy.Module]) -> None:
        stock_paths = bytes(self.flash[FROZEN_NAMES - ADDRESS :].partition(b"\0\0")[0]).split(b"\0")
        entries = {path: self._word(FROZEN_CONTENT + 4 * index) for index, path in enumerate(stock_paths)}
        entries |= {path.encode(): self._module(module) for path, module in modules.items()}
        self._repoint(FROZEN_NAMES, self._place(b"\0".join(entries) + b"\0\0"))
        self._repoint(FROZEN_CONTENT, self._words(*entries.values()))

    def _module(self, module: mpy.Module) -> int:
        numbers = [name if isinstance(name, int) else self._numbers[name] for name in module.names]
        names = self._place(struct.pack(f"<{len(numbers)}H", *numbers), align=2)
        return self._words(names, self._words(*map(self._object, module.constants)), self._code(module.code))

    def _code(self, code: mpy.Code) -> int:
        bytecode = self._place(code.bytecode)
        if not code.children:
            return bytecode
        # Two zero bytes, which no bytecode begins with, mark an `mp_raw_code_t`.
        head = _BYTECODE_KIND << 16 | code.is_generator << 24
        return self._words(head, bytecode, self._words(*map(self._code, code.children)))

    def _object(self, value: mpy.Constant) -> int:
        """The word that stands for a value: itself with a tag in the low bits, or its address (py/obj.h)."""
        match value:
            case str() if value.encode() in self._numbers:
                return self._numbers[value.encode()] << 3 | 2
            case str() | bytes():
                data = value.encode() if isinstance(value, str) else value
                return self._words(TYPES[type(value)], _hash(data), len(data), self._place(data + b"\0"))
            case float():
                return self._words(TYPES[float], int.from_bytes(c_float(value), "little"))
            case tuple():
                return self._words(TYPES[tuple], len(value), *map(self._object, value))
            case int() if not isinstance(value, bool):
                return (value << 1 | 1) & 0xFFFFFFFF if value in _SMALL_INTS else self._long_int(value)
            case _:
                return SINGLETONS[value]

    def _long_int(self, value: int) -> int:
        """In digits of 16 bits. The second word holds the sign, "never resize" and the digits allocated (py/mpz.h)."""
        count = (value.bit_length() + 15) // 16
        digits = self._place(abs(value).to_bytes(2 * count, "little"), align=2)
        return self._words(TYPES[int], (value < 0) | 1 << 1 | count << 2, count, digits)

    def _place(self, data: bytes, align: int = 1) -> int:
        """Append, unless the same is there already. Returns the address."""
        if (data, align) not in self._placed:
            self.flash += bytes(-len(self.flash) % align)
            self._placed[data, align] = ADDRESS + len(self.flash)
            self.flash += data
        return self._placed[data, align]

    def _words(self, *words: int) -> int:
        return self._place(struct.pack(f"<{len(words)}I", *words), align=4)

    def _repoint(self, old: int, new: int) -> None:
        for pointer in POINTERS_TO[old]:
            struct.pack_into("<I", self.flash, pointer - ADDRESS, new)

    def _word(self, address: int) -> int:
        return int.from_bytes(self.flash[address - ADDRESS : address - ADDRESS + 4], "little")

    def _names_up_to(self, pool: int) -> list[bytes]:
        previous, _, _, used, _, lengths = _POOL_HEAD.unpack_from(self.flash, pool - ADDRESS)
        names = self._names_up_to(previous) if previous else []
        for index in range(used):
            start = self._word(pool + _POOL_HEAD.size + 4 * index) - ADDRESS
            names.append(bytes(self.flash[start : start + self.flash[lengths - ADDRESS + index]]))
        return names

"""What the live heap holds, by kind. The layouts are those of MicroPython 1.25's py/obj*.h and py/qstr.h."""

from collections import Counter
from collections.abc import Iterator, Mapping

from headtx_tools.bench.runtimes.rp2040.cpu import Cpu
from studies.performance.names import Names

_IMAGE = range(0x10000000, 0x100A0000)
_TYPE_NAME = 6
_BYTECODE, _NAMES, _TABLES = "bytecode and its tables", "names", "dictionaries of modules and classes"
_FUNCTIONS, _OBJECTS, _OTHER = "functions and classes", "instances and dictionaries", "other"

# By a type's name: its kind, and the offset of its pointer to its content, if that is kept apart.
_BUILT_IN = {
    "str": ("text", 12),
    "bytes": ("text", 12),
    "bytearray": ("buffers and arrays", 12),
    "array": ("buffers and arrays", 12),
    "tuple": ("tuples and lists", 0),
    "list": ("tuples and lists", 12),
    "dict": (_OBJECTS, 12),
    "function": (_FUNCTIONS, 0),
    "generator": (_FUNCTIONS, 0),
    "closure": (_FUNCTIONS, 0),
    "bound_method": (_FUNCTIONS, 0),
    "property": (_FUNCTIONS, 0),
    "type": (_FUNCTIONS, 0),
    "module": (_TABLES, 0),
}


class Census:
    def __init__(self, cpu: Cpu, sizes: Mapping[int, int]) -> None:
        """`sizes`: the bytes of each live allocation, by its address."""
        self._word = cpu.rp2040.read_uint32
        self._names = Names(cpu)
        self._sizes = sizes
        self._types = {address: self._type_of(address) for address in sizes}

    def by_kind(self) -> dict[str, int]:
        """Bytes, the most first."""
        kinds = dict.fromkeys(self._sizes, _OTHER)
        for claims in (self._objects(), self._code(), ((address, _NAMES) for address in self._names.allocations())):
            kinds.update((address, kind) for address, kind in claims if address in kinds)
        totals: Counter[str] = Counter()
        for address, kind in kinds.items():
            totals[kind] += self._sizes[address]
        return dict(totals.most_common())

    def _type_of(self, address: int) -> str | None:
        """A built-in type's name; "" for an instance of one of the firmware's classes."""
        type_ = self._word(address)
        if type_ % 4 or not (type_ in _IMAGE or type_ in self._sizes) or not self._is_type(type_):
            return None
        return self._names.text_at(type_ + _TYPE_NAME) if type_ in _IMAGE else ""

    def _is_type(self, address: int) -> bool:
        """Its type is `type`, the one object that is its own."""
        meta = self._word(address)
        return meta in _IMAGE and not meta % 4 and self._word(meta) == meta

    def _objects(self) -> Iterator[tuple[int, str]]:
        for address, name in self._types.items():
            if name is not None:
                kind, content = _BUILT_IN.get(name, (_OTHER, 0) if name else (_OBJECTS, 12))
                yield address, kind
                if content:
                    yield self._word(address + content), kind

    def _code(self) -> Iterator[tuple[int, str]]:
        word = self._word
        for address, name in self._types.items():
            if name in ("function", "generator") and word(address + 4) in self._sizes:
                context = word(address + 4)
                for part in (word(address + 8), word(address + 12), word(context + 8), word(context + 12)):
                    yield part, _BYTECODE
            elif name in ("module", "type"):
                for table in map(word, range(address + 4, address + self._sizes[address], 4)):
                    if self._types.get(table) == "dict":
                        yield table, _TABLES
                        yield word(table + 12), _TABLES

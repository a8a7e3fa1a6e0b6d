"""Reading a compiled module: format 6 of `.mpy`, as MicroPython's py/persistentcode.c loads it. Bytecode only."""

import io
from dataclasses import dataclass
from types import EllipsisType

MAX_BYTES = 256 * 1024
MAX_DEPTH = 50  # of functions in functions, and of tuples in tuples
FORMAT = 6

Constant = EllipsisType | bool | str | bytes | int | float | tuple["Constant", ...] | None

_SINGLETONS: dict[int, Constant] = {1: None, 2: False, 3: True, 4: ...}
_STR, _BYTES, _INT, _FLOAT, _TUPLE = 5, 6, 7, 8, 10
_LONGEST_NUMBER_BYTES = 5


class MpyError(Exception):
    """The text completes "the module ..."."""


@dataclass(frozen=True)
class Code:
    """A module's body, a class's body or a function, with those that it defines."""

    bytecode: bytes
    children: tuple["Code", ...]

    @property
    def is_generator(self) -> bool:
        # The lowest scope flag: bit 6 of the signature's second byte, if it has one (py/bc.h).
        return bool(self.bytecode[0] & 0x80 and self.bytecode[1] & 0x40)


@dataclass(frozen=True)
class Module:
    names: tuple[bytes | int, ...]  # a number stands for one of the names that every MicroPython has
    constants: tuple[Constant, ...]
    code: Code


def read(data: bytes) -> Module:
    if len(data) > MAX_BYTES:
        raise MpyError(f"is larger than {MAX_BYTES} bytes")
    reader = _Reader(data)
    magic, version, architecture, _ = reader.take(4)
    if (magic, version) != (ord("M"), FORMAT):
        raise MpyError(f"is not a .mpy file of format {FORMAT}")
    if architecture >> 2:
        raise MpyError("has native or viper code")
    names, constants = reader.number(), reader.number()
    module = Module(
        tuple(reader.name() for _ in range(names)), tuple(reader.constant(0) for _ in range(constants)), reader.code(0)
    )
    if reader.read(1):
        raise MpyError("goes on after its end")
    return module


class _Reader(io.BytesIO):
    def take(self, count: int) -> bytes:
        data = self.read(count)
        if len(data) < count:
            raise MpyError("is cut short")
        return data

    def number(self) -> int:
        value = 0
        for _ in range(_LONGEST_NUMBER_BYTES):
            [byte] = self.take(1)
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value
        raise MpyError("has a length that is too large")

    def terminated(self, length: int) -> bytes:
        return self.take(length + 1)[:-1]

    def name(self) -> bytes | int:
        value, is_static = divmod(self.number(), 2)
        return value if is_static else self.terminated(value)

    def constant(self, depth: int) -> Constant:
        _check_depth(depth)
        [kind] = self.take(1)
        if kind in _SINGLETONS:
            return _SINGLETONS[kind]
        length = self.number()
        if kind == _TUPLE:
            return tuple(self.constant(depth + 1) for _ in range(length))
        if kind == _BYTES:
            return self.terminated(length)
        try:
            if kind == _STR:
                return self.terminated(length).decode()
            if kind in (_INT, _FLOAT):
                return (int if kind == _INT else float)(self.take(length))
        except ValueError:
            raise MpyError("has a constant that is not a valid text or number") from None
        raise MpyError("has a complex number, or a constant of an unknown kind")

    def code(self, depth: int) -> Code:
        _check_depth(depth)
        head = self.number()
        length, has_children, is_native = head >> 3, head & 4, head & 3
        if is_native or length < 2:
            raise MpyError("has a function that is not bytecode")
        bytecode = self.take(length)
        return Code(bytecode, tuple(self.code(depth + 1) for _ in range(self.number() if has_children else 0)))


def _check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise MpyError(f"nests more than {MAX_DEPTH} deep")

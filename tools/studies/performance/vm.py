"""MicroPython's insides, read from the emulated RAM as a debugger would. The addresses are the stock image's."""

from dataclasses import dataclass

import numpy as np

from headtx_tools.bench.runtimes.rp2040.cpu import CYCLE_NS, Cpu

# C functions. Each is reached, in a few calls, from a built-in object whose address `id` gives.
EXECUTE_BYTECODE = 0x1001B9F8
IMPORT = 0x1000199C
GC_ALLOC = 0x1000945C
GC_COLLECT = 0x1002EB80
_GC_MARK_SUBTREE = 0x10008FD4

# In `mp_state_ctx` (py/mpstate.h).
_LAST_QSTR_POOL = 0x20001F24
_ALLOCATION_TABLE = 0x200021A4

BLOCK_BYTES = 16
SP, LR, PC = 13, 14, 15
_NOWHERE = 0x1FFFFFFE


class Names:
    """Says which function a frame of the VM belongs to."""

    def __init__(self, cpu: Cpu) -> None:
        self._word, self._byte = cpu.rp2040.read_uint32, cpu.rp2040.read_uint8
        self._texts: dict[int, str] = {}

    def of_frame(self, code_state: int) -> tuple[str, str]:
        """(file, function). py/bc.h describes the structures and the bytecode's prelude."""
        function = self._word(code_state)
        qstrs, at = self._word(self._word(function + 4) + 8), self._word(function + 12)
        for _ in ("signature", "size"):
            _, at = self._number(at)
        name, _ = self._number(at)
        return self._text(qstrs), self._text(qstrs + 2 * name)

    def _number(self, at: int) -> tuple[int, int]:
        value = 0
        while True:
            byte = self._byte(at)
            value, at = value << 7 | byte & 0x7F, at + 1
            if byte < 0x80:
                return value, at

    def _text(self, address: int) -> str:
        word, qstr = self._word, self._byte(address) | self._byte(address + 1) << 8
        if qstr not in self._texts:
            pool = word(_LAST_QSTR_POOL)
            while (index := qstr - (word(pool + 4) & 0x7FFFFFFF)) < 0:
                pool = word(pool)
            start, length = word(pool + 24 + 4 * index), self._byte(word(pool + 20) + index)
            self._texts[qstr] = bytes(map(self._byte, range(start, start + length))).decode()
        return self._texts[qstr]


@dataclass(frozen=True)
class Heap:
    live_bytes: int
    largest_free_bytes: int
    collection_seconds: float
    rescans: int  # of the whole heap, because the collector's stack of 64 objects overflowed


def collect(cpu: Cpu) -> Heap:
    """Make a sleeping CPU run the image's own collector. It cannot go on afterwards, so do this in a fork."""
    chip, core = cpu.rp2040, cpu.rp2040.core
    if not core.waiting:
        raise ValueError("the CPU is awake, and may be in the middle of an allocation")
    registers, began = core.registers, core.cycles
    calls: list[int] = []
    core.bl_taken = lambda core, indirect: calls.append(registers[PC])
    core.pm, core.waiting = True, False
    registers[SP] &= ~7
    registers[LR], registers[PC] = _NOWHERE | 1, GC_COLLECT
    while registers[PC] != _NOWHERE:
        core.execute_instruction()

    start, length = chip.read_uint32(_ALLOCATION_TABLE), chip.read_uint32(_ALLOCATION_TABLE + 4)
    table = np.array([chip.read_uint8(at) for at in range(start, start + length)])
    # Two bits a block: 0 is free, and 1 begins an object.
    blocks = table[:, None] >> np.arange(0, 8, 2) & 3
    used = np.flatnonzero(blocks)
    return Heap(
        live_bytes=len(used) * BLOCK_BYTES,
        largest_free_bytes=(int(np.diff(used, prepend=-1, append=blocks.size).max()) - 1) * BLOCK_BYTES,
        collection_seconds=(core.cycles - began) * CYCLE_NS / 1e9,
        # A rescan starts anew from each object that is marked by then; otherwise only the roots do.
        rescans=round(calls.count(_GC_MARK_SUBTREE) / int(np.count_nonzero(blocks == 1))),
    )

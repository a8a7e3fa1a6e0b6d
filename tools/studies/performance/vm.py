"""MicroPython's insides, read from the emulated RAM as a debugger would. The addresses are the stock image's."""

from dataclasses import dataclass

import numpy as np

from headtx_tools.bench.runtimes.rp2040.cpu import CYCLE_NS, Cpu
from studies.performance.census import Census

# C functions. Each is reached, in a few calls, from a built-in object whose address `id` gives.
EXECUTE_BYTECODE = 0x1001B9F8
IMPORT = 0x1000199C
GC_ALLOC = 0x1000945C
GC_COLLECT = 0x1002EB80
_GC_MARK_SUBTREE = 0x10008FD4

# In `mp_state_ctx` (py/mpstate.h).
_ALLOCATION_TABLE = 0x200021A4
_POOL_START = _ALLOCATION_TABLE + 12

BLOCK_BYTES = 16
SP, LR, PC = 13, 14, 15
_NOWHERE = 0x1FFFFFFE


@dataclass(frozen=True)
class Heap:
    live_bytes: int
    largest_free_bytes: int
    bytes_by_kind: dict[str, int]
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
    heads = np.flatnonzero(blocks.ravel()[used] == 1)
    addresses = chip.read_uint32(_POOL_START) + used[heads] * BLOCK_BYTES
    sizes = dict(zip(addresses.tolist(), (np.diff(heads, append=len(used)) * BLOCK_BYTES).tolist(), strict=True))
    return Heap(
        live_bytes=len(used) * BLOCK_BYTES,
        largest_free_bytes=(int(np.diff(used, prepend=-1, append=blocks.size).max()) - 1) * BLOCK_BYTES,
        bytes_by_kind=Census(cpu, sizes).by_kind(),
        collection_seconds=(core.cycles - began) * CYCLE_NS / 1e9,
        # A rescan starts anew from each object that is marked by then; otherwise only the roots do.
        rescans=round(calls.count(_GC_MARK_SUBTREE) / int(np.count_nonzero(blocks == 1))),
    )

"""Follows MicroPython's calls on the emulated Pico, without costing the firmware a cycle."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from headtx_tools.bench.runtimes.rp2040 import Pico
from headtx_tools.bench.runtimes.rp2040.cpu import CYCLE_NS
from studies.performance import vm
from studies.performance.names import Names

Function = tuple[str, str]  # file and name

PASS = ("headtx/runner.py", "_pass")  # called once for each turn of the main loop
_COLLECTOR, _IMPORTER, _OUTSIDE = ("(image)", "collector"), ("(image)", "import"), ("(image)", "outside Python")
_WATCHED = {vm.EXECUTE_BYTECODE, vm.GC_ALLOC, vm.GC_COLLECT, vm.IMPORT}


@dataclass(frozen=True)
class Pass:
    seconds: float  # until the next pass, less the main loop's own sleep
    collecting_seconds: float
    flash_seconds: float  # for which the flash chip was busy


class Tracer:
    """The emulator reports each call of a C function. A frame has ended once such a call is made from above it."""

    def __init__(self, pico: Pico) -> None:
        self._pico = pico
        self._names = Names(pico.cpu)
        self._registers = memoryview(pico.cpu.rp2040.core.registers)
        self._stack: list[tuple[float, Function]] = [(inf, _OUTSIDE)]  # with the stack pointer at the call
        self._top: float = inf
        self._cycles, self._nanos, self._busy_ns = 0, 0.0, 0.0
        self._own: Counter[Function] = Counter()  # cycles
        self._within: Counter[Function] = Counter()  # the same, with what the function called
        self._calls: Counter[Function] = Counter()
        self._bytes: Counter[Function] = Counter()
        self._marks: list[tuple[float, int, float]] = []  # at each pass: time not idle, collector's cycles, flash time
        self._began = 0.0
        pico.cpu.rp2040.core.bl_taken = self._on_call

    def clear(self) -> None:
        self._account()
        for record in (self._own, self._within, self._calls, self._bytes, self._marks):
            record.clear()
        self._began = self._pico.now

    @property
    def passes(self) -> list[Pass]:
        return [
            Pass((busy - busy_before) / 1e9, (cycles - cycles_before) * CYCLE_NS / 1e9, flash - flash_before)
            for (busy_before, cycles_before, flash_before), (busy, cycles, flash) in pairwise(self._marks)
        ]

    def profile(self, rows: int) -> str:
        """Since `clear`. Built-in and native functions count towards their caller; a generator's resume is a call."""
        self._account()
        seconds, awake = self._pico.now - self._began, self._own.total()
        files: Counter[str] = Counter()
        for (file, _), cycles in self._own.items():
            files[file] += cycles
        lines = [
            f"awake {_ms(awake):.0f} ms of {seconds * 1000:.0f}; {self._bytes.total()} bytes allocated",
            "  own ms  own %  with callees   calls    bytes",
        ]
        for function, cycles in self._own.most_common(rows):
            lines.append(
                f"{_ms(cycles):8.1f} {100 * cycles / awake:6.1f} {_ms(self._within[function]):13.1f} "
                f"{self._calls[function]:7} {self._bytes[function]:8}  {' '.join(function)}"
            )
        lines += [f"{_ms(n):8.1f} {100 * n / awake:6.1f}  all of {file}" for file, n in files.most_common(rows // 3)]
        return "\n".join(lines)

    def _on_call(self, core: object, indirect: bool) -> None:
        registers = self._registers
        if registers[vm.SP] >= self._top:
            self._account()
            while registers[vm.SP] >= self._stack[-1][0]:
                self._stack.pop()
            self._top = self._stack[-1][0]
        if registers[vm.PC] in _WATCHED:
            self._enter(registers[vm.PC], registers[0])

    def _enter(self, address: int, argument: int) -> None:
        if address == vm.GC_ALLOC:
            self._bytes[self._stack[-1][1]] += argument + -argument % vm.BLOCK_BYTES
            return
        self._account()
        function = {vm.GC_COLLECT: _COLLECTOR, vm.IMPORT: _IMPORTER}.get(address) or self._names.of_frame(argument)
        self._calls[function] += 1
        self._top = self._registers[vm.SP]
        self._stack.append((self._top, function))
        if function == PASS:
            self._marks.append((self._busy_ns, self._own[_COLLECTOR], self._pico.flash_busy_seconds))

    def _account(self) -> None:
        cpu, running = self._pico.cpu, self._stack[-1][1]
        cycles, nanos = cpu.awake_cycles - self._cycles, cpu.clock.nanos - self._nanos
        self._cycles += cycles
        self._nanos += nanos
        # A sleep anywhere else holds the main loop up.
        self._busy_ns += cycles * CYCLE_NS if running[0] == PASS[0] else nanos
        self._own[running] += cycles
        for function in {function for _, function in self._stack}:
            self._within[function] += cycles


def _ms(cycles: int) -> float:
    return cycles * CYCLE_NS / 1e6

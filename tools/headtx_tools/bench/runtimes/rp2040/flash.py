"""The flash chip's erases and programs: they take time, and a power cut leaves one half done."""

from collections.abc import Callable
from dataclasses import dataclass

from headtx_tools.bench.runtimes.rp2040.cpu import Cpu
from headtx_tools.install.pico_flash import SIZE

# Opcode: bytes erased, and the typical busy time in seconds (Winbond W25Q16JV, the Pico's flash).
_ERASES = {0x20: (4096, 0.045), 0xD8: (65536, 0.150)}
_PROGRAM = 0x02
_PROGRAM_S = 0.0004


@dataclass(frozen=True)
class _Operation:
    start_ns: float
    length_ns: float
    changes: list[tuple[int, int]]  # (address, new byte)


class Flash:
    def __init__(self, cpu: Cpu, contents: bytes, cut_power: Callable[[], None]) -> None:
        self.writes: list[tuple[float, str]] = []
        self.busy_seconds = 0.0  # of all of them
        self._cpu = cpu
        self._memory = cpu.rp2040.flash
        self._memory[: len(contents)] = contents
        self._busy: _Operation | None = None
        self._writes_before_cut = -1
        self._done = cpu.clock.create_alarm(self._finish)
        self._cut = cpu.clock.create_alarm(lambda: cpu.defer(cut_power))
        self._ssi = cpu.rp2040.ssi
        self._stock_apply = self._ssi._apply_command
        self._ssi._apply_command = self._on_command

    def contents(self) -> bytes:
        """What a power cut at this moment would leave."""
        contents = bytearray(self._memory[:SIZE])
        for address, byte in self._changes_so_far():
            contents[address] = byte
        return bytes(contents)

    def cut_power_at_write(self, count: int) -> None:
        self._writes_before_cut = count

    def overwrite(self, address: int, data: bytes) -> None:
        """From outside, in no time."""
        self._memory[address : address + len(data)] = data

    def lose_power(self) -> None:
        self._done.cancel()
        self._cut.cancel()
        self._finish()

    def _on_command(self) -> None:
        command = bytes(self._ssi._tx_buffer)
        if len(command) < 4 or not self._ssi._write_enabled or command[0] not in (_PROGRAM, *_ERASES):
            self._stock_apply()
            return
        self._ssi._tx_buffer.clear()
        self._ssi._write_enabled = False
        address = int.from_bytes(command[1:4], "big") % SIZE
        if command[0] == _PROGRAM:
            # Programming can only clear bits.
            data = bytes(new & old for new, old in zip(command[4:], self._memory[address:], strict=False))
            self._begin("program", address, data, _PROGRAM_S)
        else:
            size, seconds = _ERASES[command[0]]
            self._begin("erase", address - address % size, b"\xff" * size, seconds)

    def _begin(self, what: str, address: int, data: bytes, seconds: float) -> None:
        changes = [(at, byte) for at, byte in enumerate(data, address) if self._memory[at] != byte]
        busy = self._busy = _Operation(self._cpu.clock.nanos, seconds * 1e9, changes)
        if self._writes_before_cut == 0:
            self._cut.schedule(busy.length_ns / 2)
        self._writes_before_cut -= 1
        self.writes.append((self._cpu.now, f"{what} {address:#08x}"))
        self.busy_seconds += seconds
        self._done.schedule(busy.length_ns)
        # The boot ROM polls the chip meanwhile, with interrupts off.
        self._cpu.stall(busy.start_ns + busy.length_ns)

    def _changes_so_far(self) -> list[tuple[int, int]]:
        if self._busy is None:
            return []
        fraction = (self._cpu.clock.nanos - self._busy.start_ns) / self._busy.length_ns
        return self._busy.changes[: round(len(self._busy.changes) * fraction)]

    def _finish(self) -> None:
        for address, byte in self._changes_so_far():
            self._memory[address] = byte
        self._busy = None

"""The watchdog, the causes of a reset, and the memory that outlives one."""

from dataclasses import dataclass, field
from math import inf
from operator import index

from headtx_tools.bench.runtimes.mcu.cpu import CALL_SECONDS, Cpu
from headtx_tools.bench.runtimes.mcu.ports import Port

# RP2040 data sheet, 4.7.6 (watchdog registers) and 2.1.2 (atomic aliases).
_CTRL_CLEAR = 0x4005B000
_ENABLE = 1 << 30
_REASON = 0x40058008
_REASONS = {"power": 0, "watchdog": 1, "reset": 2}
_SCRATCH = range(0x4005800C, 0x40058020, 4)  # 0 to 4; the boot ROM uses the other three
# The Pico SDK's `watchdog_enable` marks scratch register 4. Its `watchdog_reboot` clears it, as the boot ROM does.
_SCRATCH_4, _ENABLED_MARK = _SCRATCH[4], 0x6AB73121

_RTC_MEMORY_BYTES = 2048
_COLLECTION_SECONDS = 5e-3  # on the emulated Pico, with 60 kB in use


@dataclass
class Retained:
    """What survives a reset, but not a power cut."""

    scratch: dict[int, int] = field(default_factory=dict)
    rtc_memory: bytes = b""


class System:
    def __init__(self, cpu: Cpu, port: Port, cause: str, retained: Retained, unique_id: bytes) -> None:
        self._unique_id = unique_id
        self._cpu = cpu
        self._port = port
        self._cause = cause
        self._retained = retained
        self._watchdog_seconds = inf

    def platform(self) -> str:
        return self._port.name

    def unique_id(self) -> bytes:
        return self._unique_id if self._port.name == "rp2" else self._unique_id[:6]

    def collect_garbage(self) -> None:
        self._cpu.spend(_COLLECTION_SECONDS)

    def reset(self) -> None:
        self._cpu.spend(CALL_SECONDS)
        self._retained.scratch[_SCRATCH_4] = 0
        self._cpu.reset("reset")

    def soft_reboot(self) -> None:
        if "soft" in self._port.reset_causes:
            self._cause = "soft"

    def reset_cause(self) -> int:
        self._cpu.spend(CALL_SECONDS)
        return self._port.reset_causes[self._cause]

    def start_watchdog(self, timeout_ms: int) -> None:
        self._cpu.spend(CALL_SECONDS)
        if index(timeout_ms) <= 0:
            raise ValueError("WDT timeout too short")
        if timeout_ms > self._port.longest_watchdog_ms:
            raise ValueError(f"timeout exceeds {self._port.longest_watchdog_ms}")
        self._retained.scratch[_SCRATCH_4] = _ENABLED_MARK
        self._watchdog_seconds = timeout_ms / 1000
        self.feed_watchdog()

    def feed_watchdog(self) -> None:
        cpu = self._cpu
        cpu.spend(CALL_SECONDS)
        cpu.set_watchdog(cpu.now + self._watchdog_seconds)

    def read_word(self, address: int) -> int:
        self._cpu.spend(CALL_SECONDS)
        if address == _REASON:
            return _REASONS[self._cause]
        self._expect_scratch(address)
        word = self._retained.scratch.get(address, 0)
        return word - 2**32 if word >= 2**31 else word  # a 32-bit port gives it with a sign

    def write_word(self, address: int, word: int) -> None:
        self._cpu.spend(CALL_SECONDS)
        if address == _CTRL_CLEAR:
            if word & _ENABLE:
                self._watchdog_seconds = inf
                self._cpu.set_watchdog(inf)
        else:
            self._expect_scratch(address)
            self._retained.scratch[address] = word & 0xFFFFFFFF

    def _expect_scratch(self, address: int) -> None:
        if address not in _SCRATCH:
            self._cpu.fail(NotImplementedError(f"the firmware used mem32[{address:#x}], which the bench lacks"))

    def read_rtc_memory(self) -> bytes:
        self._cpu.spend(CALL_SECONDS)
        return self._retained.rtc_memory

    def write_rtc_memory(self, data: bytes) -> None:
        self._cpu.spend(CALL_SECONDS)
        if len(data) > _RTC_MEMORY_BYTES:
            raise ValueError("buffer too long")
        self._retained.rtc_memory = data

"""The `time` module."""

from .module import Module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx_tools.bench.runtimes.mcu.cpu import Cpu

_MASK = 2**30 - 1
_HALF = 2**29


def _ticks_diff(later: int, earlier: int) -> int:
    return ((later - earlier + _HALF) & _MASK) - _HALF


def _ticks_add(ticks: int, delta: int) -> int:
    if not -_HALF < delta < _HALF:
        raise OverflowError("ticks interval overflow")
    return (ticks + delta) & _MASK


def build(cpu: "Cpu") -> Module:
    ticks, sleep = cpu.ticks, cpu.sleep
    return Module(
        "time",
        ticks_ms=lambda: ticks(1000),
        ticks_us=lambda: ticks(1_000_000),
        ticks_diff=_ticks_diff,
        ticks_add=_ticks_add,
        sleep_ms=lambda ms: sleep(ms, 1000),
        sleep_us=lambda us: sleep(us, 1_000_000),
    )

"""The serial console: USB on the RP2040, a UART behind a USB bridge on the ESP32."""

from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass, field
from math import floor, inf
from operator import index
from typing import Literal

from headtx_tools.bench.runtimes.mcu.cpu import Cpu

POLLIN = 1
POLLOUT = 4
CTRL_C = 3

_CALL_SECONDS = 25e-6  # a poll and a one-byte write take 49 µs on the emulated Pico


@dataclass
class Terminal:
    """The PC's end of the cable, which outlives a reset."""

    state: Literal["reading", "stalled", "unplugged"] = "reading"
    typed: deque[int] = field(default_factory=deque)
    printed: bytearray = field(default_factory=bytearray)


class Console(ABC):
    """What is typed waits in the terminal until the firmware first looks for input. After that, a reset loses it."""

    def __init__(self, cpu: Cpu, terminal: Terminal) -> None:
        self._cpu = cpu
        self._terminal = terminal
        self._listening = False
        self._interrupt_char = -1
        self._received: deque[int] = deque()

    def set_interrupt_char(self, char: int) -> None:
        self._cpu.spend(0)  # no time, so that Ctrl-C cannot slip in before the first line of main.py
        self._interrupt_char = index(char)

    def type(self, data: bytes) -> None:
        if self._terminal.state == "unplugged":
            return
        if self._interrupt_char >= 0 and self._interrupt_char in data:
            self._cpu.interrupted = True
            self._received.clear()
            self._terminal.typed.clear()
            data = data.rpartition(bytes([self._interrupt_char]))[2]
        self._terminal.typed.extend(data)
        if self._listening:
            self._listen()

    def _listen(self) -> None:
        self._listening = True
        self._accept(bytes(self._terminal.typed))
        self._terminal.typed.clear()

    def poll(self, events: int, timeout_ms: int) -> int:
        """Those of `events` that are ready within the timeout; a negative one never ends."""
        cpu = self._cpu
        cpu.spend(_CALL_SECONDS)
        if not self._listening and events & POLLIN:
            self._listen()
        end = inf if index(timeout_ms) < 0 else cpu.now + timeout_ms / 1000
        while not (ready := self._ready() & events) and cpu.now < end:
            self._doze(end)
        return ready

    def read(self, count: int) -> bytes:
        """Blocks until all have come."""
        data = bytearray()
        while len(data) < count:
            self.poll(POLLIN, -1)
            data.append(self._received.popleft())
        return bytes(data)

    def write(self, data: bytes) -> int:
        self._cpu.spend(_CALL_SECONDS)
        return self._transmit(data)

    def unfetched(self) -> bool:
        """Output is waiting for a host to fetch it."""
        return False

    @abstractmethod
    def deliver(self) -> None:
        """Hand the terminal what has reached it by now."""

    @abstractmethod
    def _accept(self, data: bytes) -> None: ...

    @abstractmethod
    def _ready(self) -> int: ...

    @abstractmethod
    def _doze(self, end: float) -> None:
        """Wait for the next moment at which a poll looks again."""

    @abstractmethod
    def _transmit(self, data: bytes) -> int: ...


class UsbConsole(Console):
    """After MicroPython's `shared/tinyusb/mp_usbd_cdc.c`. USB has flow control, so no input is lost."""

    _FIFO_BYTES = 256
    _WRITE_TIMEOUT_SECONDS = 0.5

    def __init__(self, cpu: Cpu, terminal: Terminal) -> None:
        super().__init__(cpu, terminal)
        self._fifo = bytearray()

    def unfetched(self) -> bool:
        self._cpu.spend(_CALL_SECONDS)
        return bool(self._fifo)

    def deliver(self) -> None:
        if self._terminal.state == "reading":
            self._terminal.printed += self._fifo
            self._fifo.clear()

    def _accept(self, data: bytes) -> None:
        self._received.extend(data)

    def _ready(self) -> int:
        full = self._terminal.state == "stalled" and len(self._fifo) >= self._FIFO_BYTES
        return (POLLIN if self._received else 0) | (0 if full else POLLOUT)

    def _doze(self, end: float) -> None:
        self._cpu.wait(end)

    def _transmit(self, data: bytes) -> int:
        written = 0
        give_up = self._cpu.now + self._WRITE_TIMEOUT_SECONDS
        while self._terminal.state == "stalled":
            fits = data[written : written + self._FIFO_BYTES - len(self._fifo)]
            self._fifo += fits
            written += len(fits)
            if written == len(data) or self._cpu.now >= give_up:
                return written
            self._cpu.wait(give_up)
        if self._terminal.state == "reading":
            self._terminal.printed += data[written:]
        else:
            self._fifo += data[written:]
            del self._fifo[: -self._FIFO_BYTES]  # with no host, the newest bytes push out the oldest
        return len(data)


class UartConsole(Console):
    """After MicroPython's `ports/esp32/uart.c`. With no flow control, input that is not read in time is lost."""

    _BYTE_SECONDS = 10 / 115200
    _FIFO_BYTES = 128
    _RING_BYTES = 259
    _TICK_SECONDS = 0.01  # a waiting task looks again only at the next FreeRTOS tick

    def __init__(self, cpu: Cpu, terminal: Terminal) -> None:
        super().__init__(cpu, terminal)
        self._inbound: deque[tuple[float, int]] = deque()  # (time of arrival, byte)
        self._outbound: deque[tuple[float, int]] = deque()

    def _put_on_wire(self, wire: deque[tuple[float, int]], byte: int) -> None:
        free = max(wire[-1][0], self._cpu.now) if wire else self._cpu.now
        wire.append((free + self._BYTE_SECONDS, byte))

    def deliver(self) -> None:
        while self._outbound and self._outbound[0][0] <= self._cpu.now:
            _, byte = self._outbound.popleft()
            if self._terminal.state != "unplugged":
                self._terminal.printed.append(byte)

    def _accept(self, data: bytes) -> None:
        for byte in data:
            self._put_on_wire(self._inbound, byte)

    def _ready(self) -> int:
        while self._inbound and self._inbound[0][0] <= self._cpu.now:
            _, byte = self._inbound.popleft()
            if len(self._received) < self._RING_BYTES:
                self._received.append(byte)
        return POLLOUT | (POLLIN if self._received else 0)

    def _doze(self, end: float) -> None:
        tick = (floor(self._cpu.now / self._TICK_SECONDS + 1e-6) + 1) * self._TICK_SECONDS
        while self._cpu.now < tick:
            self._cpu.wait(tick)

    def _transmit(self, data: bytes) -> int:
        for byte in data:
            self.deliver()
            while len(self._outbound) >= self._FIFO_BYTES:
                self._doze(inf)
                self.deliver()
            self._put_on_wire(self._outbound, byte)
        return len(data)

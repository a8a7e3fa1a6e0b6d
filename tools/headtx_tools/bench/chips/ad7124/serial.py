"""The serial interface, bit by bit: commands, CRC, the reset sequence and the gap between frames."""

import math
from typing import Literal

from headtx_tools.bench.analog.front_end import FrontEnd
from headtx_tools.bench.analog.tolerances import Tolerances
from headtx_tools.bench.chips.ad7124 import registers as reg
from headtx_tools.bench.chips.ad7124.core import Core
from headtx_tools.bench.chips.crc import crc8
from headtx_tools.bench.chips.violations import Referee, Violations
from headtx_tools.bench.world import World

_READ = 0x40
_RESET_BITS = 64
_RESET_PATTERN = (1 << _RESET_BITS) - 1
_GAP_S = (39e-6, 19.5e-6, 4.8e-6)  # 24, 12 and 3 clocks of 614.4 kHz, by power mode
_SIZES = [register.size for register in reg.REGISTERS]

_Phase = Literal["waiting", "command", "read", "write", "stream"]


class Ad7124:
    spi_mode = 3
    most_hz = 5e6

    def __init__(self, front_end: FrontEnd, tolerances: Tolerances, violations: Violations) -> None:
        self.referee = Referee("AD7124", violations)
        self.referee.fault(0.0, "frozen", front_end.world.adc == "frozen")
        self._core = Core(front_end, tolerances, self.referee)
        self._phase: _Phase = "waiting"
        self._length = self._missing = 0  # bits in the phase, and until it ends
        self._incoming = self._outgoing = self._command = 0
        self._latest = self._clocks = 0  # the last 64 bits of this frame, and its length so far
        self._quiet_since = -math.inf

    def power_on(self, t: float) -> None:
        self._core.catch_up(t)
        self._reset(t)

    def set_world(self, t: float, world: World) -> None:
        self._core.catch_up(t)
        self.referee.fault(t, "frozen", world.adc == "frozen")
        self._core.set_world(t, world)

    def strike(self, t: float, what: Literal["reset", "scramble"]) -> None:
        self._core.catch_up(t)
        self.referee.upset(t)
        if what == "reset":
            self._reset(t)
        else:
            self._core.scramble(t)

    def flip(self, t: float, address: int, bits: int) -> None:
        """A scramble of just these bits."""
        self._core.catch_up(t)
        self.referee.upset(t)
        self._core.flip(t, {address: bits})

    def select(self, t: float) -> None:
        self._latest = self._clocks = 0

    def deselect(self, t: float, *, on_purpose: bool) -> None:
        if self._phase == "write" and on_purpose:
            self.referee.report(t, f"write to {reg.REGISTERS[self._command].name} cut short by the chip select")
        self._phase = "waiting"

    def data_out(self, t: float) -> bool | None:
        self._core.catch_up(t)
        return not self._core.ready

    def exchange(self, t: float, data: bytes, hz: float) -> bytes:
        core = self._core
        if t >= core.due:
            core.catch_up(t)
        if not self._clocks and t - self._quiet_since < _GAP_S[core.power]:
            self.referee.report(t, "too short a gap between frames (5, 20 or 39 µs in full, mid or low power)")
        count = 8 * len(data)
        self._quiet_since = t + count / hz
        if not self._clocks and len(data) == self._plain_frame_size(data[0]):
            return self._plain_frame(t, data)
        if self._clocks + count < _RESET_BITS:
            return self._shift(t, int.from_bytes(data), count).to_bytes(len(data))
        return bytes([self._shift(t, byte, 8) for byte in data])

    def _plain_frame_size(self, command: int) -> int:
        """The bytes of the read or write that this command starts, or 0 if it must be followed bit by bit."""
        registers, address = self._core.registers, command & ~_READ
        control = registers[reg.ADC_CONTROL]
        if not command or address >= len(_SIZES) or control & reg.CONT_READ or self._core.mode == reg.POWER_DOWN:
            return 0
        with_status = command == _READ | reg.DATA and bool(control & reg.DATA_STATUS)
        return 1 + _SIZES[address] + with_status + bool(registers[reg.ERROR_EN] & reg.BAD_CRC)

    def _plain_frame(self, t: float, data: bytes) -> bytes:
        command, size = data[0], len(data)
        self._clocks, self._latest = 8 * size, int.from_bytes(data)
        ready_level = b"\x00" if self._core.ready else b"\xff"
        if command & _READ:
            return ready_level + self._fetch(t, command)[0].to_bytes(size - 1)
        self._store(t, command, int.from_bytes(data[1:]), size - 1)
        return ready_level * size

    def _reset(self, t: float) -> None:
        self._core.reset(t)
        self._phase = "waiting"
        self._latest = 0

    def _shift(self, t: float, bits: int, count: int) -> int:
        self._clocks += count
        self._latest = (self._latest << count | bits) & _RESET_PATTERN
        if self._latest == _RESET_PATTERN:
            self._reset(t)
        reply = 0
        while count:
            if self._phase == "waiting":
                answer = 0 if self._core.ready else -1  # the pin shows RDY
                taken = self._wait(t, bits, count)
            else:
                taken = min(count, self._missing)
                self._missing -= taken
                self._incoming = self._incoming << taken | bits >> (count - taken)
                answer = self._outgoing >> self._missing
                if not self._missing:
                    self._end_phase(t)
            count -= taken
            bits &= (1 << count) - 1
            reply = reply << taken | answer & ((1 << taken) - 1)
        return reply

    def _wait(self, t: float, bits: int, count: int) -> int:
        """Start a phase if these bits do so, and tell how many of them that takes."""
        core = self._core
        if core.mode == reg.POWER_DOWN:
            return count
        if core.registers[reg.ADC_CONTROL] & reg.CONT_READ and core.mode == reg.CONTINUOUS:
            if not core.ready:
                return count
            self._answer(t, "stream", _READ | reg.DATA)
            return 0
        if count >= 8 and not bits >> (count - 1):
            self._obey(t, bits >> (count - 8))
            return 8
        ones = count - (bits ^ ((1 << count) - 1)).bit_length()
        if ones < count:
            self._begin("command", 8)
        return ones

    def _begin(self, phase: _Phase, count: int, outgoing: int | None = None) -> None:
        self._phase, self._missing, self._length, self._incoming = phase, count, count, 0
        self._outgoing = outgoing if outgoing is not None else 0 if self._core.ready else -1

    def _end_phase(self, t: float) -> None:
        phase, self._phase = self._phase, "waiting"
        if phase == "command":
            self._obey(t, self._incoming)
        elif phase == "write":
            self._store(t, self._command, self._incoming, self._length // 8)
        elif phase == "stream" and self._incoming >> (self._length - 8) == _READ | reg.DATA:
            self._core.registers[reg.ADC_CONTROL] &= ~reg.CONT_READ

    def _obey(self, t: float, command: int) -> None:
        address = command & 0x3F
        if address >= len(reg.REGISTERS):
            self._bad_address(t, command, f"there is no register 0x{address:02X}")
        elif command & _READ:
            self._answer(t, "read", command)
        elif address != reg.STATUS:  # a write to address 0 is just another command byte
            self._command = command
            self._begin("write", 8 * (reg.REGISTERS[address].size + self._checked()))

    def _answer(self, t: float, phase: _Phase, command: int) -> None:
        value, size = self._fetch(t, command)
        self._begin(phase, 8 * size, value)

    def _fetch(self, t: float, command: int) -> tuple[int, int]:
        """What a read shifts out, and its size."""
        core, address = self._core, command & 0x3F
        size = reg.REGISTERS[address].size
        if address == reg.DATA and core.registers[reg.ADC_CONTROL] & reg.DATA_STATUS:
            status = core.status(t)
            value, size = core.read(t, address) << 8 | status, size + 1
        else:
            value = core.read(t, address)
        if self._checked():
            value, size = value << 8 | crc8(command << 8 * size | value, size + 1), size + 1
        return value, size

    def _store(self, t: float, address: int, value: int, size: int) -> None:
        register = reg.REGISTERS[address]
        if size > register.size:
            if crc8(address << 8 * size | value, size + 1):
                self._core.flag(reg.BAD_CRC)
                self.referee.report(t, f"write to {register.name} with a wrong CRC")
                return
            value >>= 8
        if register.writable:
            self._core.write(t, address, value)
        else:
            self._bad_address(t, address, f"{register.name} cannot be written")

    def _bad_address(self, t: float, command: int, what: str) -> None:
        self.referee.report(t, what)
        if self._core.registers[reg.ADC_CONTROL] & reg.CS_EN:
            self._core.flag(reg.BAD_READ if command & _READ else reg.BAD_WRITE)

    def _checked(self) -> bool:
        return bool(self._core.registers[reg.ERROR_EN] & reg.BAD_CRC)

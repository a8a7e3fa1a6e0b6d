"""The chip behind its serial interface: registers, modes, the sequencer, calibrations and flags."""

import math
from functools import lru_cache
from typing import NamedTuple

from headtx_tools.bench.analog.front_end import FrontEnd
from headtx_tools.bench.analog.tolerances import Tolerances
from headtx_tools.bench.chips.ad7124 import filters
from headtx_tools.bench.chips.ad7124 import registers as reg
from headtx_tools.bench.chips.ad7124.modulator import COUNTS, UNITY_GAIN, Modulator, Reading
from headtx_tools.bench.chips.ad7124.outputs import Outputs
from headtx_tools.bench.chips.violations import Referee
from headtx_tools.bench.world import World

_RESET_S = 2e-3
_CHECKSUM_S = 1 / 2400  # the data sheet gives only this rate, so one checksum is taken to need all of its period
_WAKE_CLOCKS, _WAKE_S = 130, 40e-6
_FULL_CAL_SETTLINGS = 4
_ASLEEP = (reg.STANDBY, reg.POWER_DOWN)
_selection = lru_cache(maxsize=256)(reg.Selection.of)


class _Conversion(NamedTuple):
    channel: int
    setup: int
    selection: reg.Selection
    filter: filters.Filter


class Core:
    """It computes a conversion only once that has ended; call `catch_up` before anything else."""

    def __init__(self, front_end: FrontEnd, tolerances: Tolerances, referee: Referee) -> None:
        self.due = math.inf  # of the next result
        self._front_end = front_end
        self._referee = referee
        self._random = tolerances.random
        self._speed = 1 + tolerances.within(0.05)
        self._modulator = Modulator(front_end, tolerances)
        self._outputs = Outputs(front_end.supply_volts, tolerances)
        self._frozen = front_end.world.adc == "frozen"
        self.mode = reg.CONTINUOUS
        self.power = reg.LOW_POWER
        self._start = 0.0  # of the running conversion's window
        self.reset(0.0)

    def reset(self, t: float) -> None:
        self.registers = [register.at_reset for register in reg.REGISTERS]
        self.registers[reg.GAIN :] = [self._modulator.factory_gain] * 8
        self.ready = False
        self._reset_ends = t + _RESET_S
        self._checksum_ends = t
        self._was_reset = True
        self._result_channel = 0
        self._flags = 0
        self._counting_since = t
        self._decode_control()
        self._list_channels()
        self._restart(t, _RESET_S)

    def catch_up(self, t: float) -> None:
        while self._conversion and self.due <= t:
            if self.mode in reg.CALIBRATIONS:
                self._end_calibration(self._conversion)
            else:
                self._end_conversion(self._conversion, t)

    def set_world(self, t: float, world: World) -> None:
        self._front_end.set_world(t, world)
        if self._frozen != (world.adc == "frozen"):
            self._frozen = not self._frozen
            self._restart(t)

    def scramble(self, t: float) -> None:
        random = self._random
        writable = [address for address, register in enumerate(reg.REGISTERS) if register.writable]
        flips = {}
        # Few registers are as likely as many, and a single bit as likely as a wild value: those are harder to notice.
        for address in random.sample(writable, int((len(writable) + 1) ** random.random())):
            mask = reg.REGISTERS[address].writable
            one_bit = random.choice([1 << bit for bit in range(24) if mask >> bit & 1])
            flips[address] = one_bit | (random.getrandbits(24) & mask if random.random() < 0.5 else 0)
        self.flip(t, flips)

    def flip(self, t: float, bits_by_address: dict[int, int]) -> None:
        for address, bits in bits_by_address.items():
            self.registers[address] ^= bits
        self.flag(reg.CHECKSUM)
        self._decode_control()
        self._list_channels()
        self._restart(t)

    def flag(self, flags: int) -> None:
        self._flags |= flags & self.registers[reg.ERROR_EN]

    def status(self, t: float) -> int:
        busy = self.mode in reg.CALIBRATIONS or t < self._checksum_ends
        failed = self._flags or (self.registers[reg.ERROR_EN] & reg.BUSY and busy)
        return (not self.ready) << 7 | bool(failed) << 6 | self._was_reset << 4 | self._result_channel

    def read(self, t: float, address: int) -> int:
        if address == reg.STATUS:
            status = self.status(t)
            if t >= self._reset_ends:
                self._was_reset = False
            return status
        if address == reg.ERROR:
            flags, self._flags = self._flags, 0
            self._force_flags()
            return flags | (self.registers[reg.ERROR_EN] & reg.BUSY if self._busy(t) else 0)
        if address == reg.DATA:
            self.ready = False
            self._check_freshness(t)
        elif address == reg.MCLK_COUNT and self.registers[reg.ERROR_EN] & reg.COUNT_CLOCKS:
            return int((t - self._counting_since) * self._clock_hz() / 131) & 0xFF
        return self.registers[address]

    def write(self, t: float, address: int, value: int) -> None:
        register, before = reg.REGISTERS[address], self.registers[address]
        if refusal := self._refusal(t, address, value):
            self._referee.report(t, f"write to {register.name} ignored: {refusal}")
            return
        for objection in reg.objections(address, value):
            self._referee.report(t, f"{register.name} written with {objection}")
        value = self.registers[address] = value & register.writable
        self._start_checksum(t)
        if address == reg.ADC_CONTROL:
            self._change_mode(t)
        elif address in (reg.IO_CONTROL_1, reg.IO_CONTROL_2):
            self._drive_pins(t)
        elif address == reg.ERROR_EN:
            self._enable_checks(t, value & ~before)
        elif reg.CONFIG <= address < reg.FILTER or (address < reg.OFFSET and value != before):
            if address < reg.CONFIG and (value ^ before) >> 15:
                self._list_channels()
            self._restart(t)

    def _start_checksum(self, t: float) -> None:
        if self.registers[reg.ERROR_EN] & reg.CHECKSUM:
            self._checksum_ends = t + _CHECKSUM_S

    def _busy(self, t: float) -> str | None:
        """Why the chip ignores every write, if it does."""
        if t < self._reset_ends:
            return "the reset is not over"
        if self.mode in reg.CALIBRATIONS:
            return "a calibration is running"
        return "the register checksum is being computed" if t < self._checksum_ends else None

    def _refusal(self, t: float, address: int, value: int) -> str | None:
        if busy := self._busy(t):
            return busy
        if address >= reg.OFFSET and self.mode not in (reg.IDLE, reg.STANDBY):
            return "the chip is neither idle nor in standby"
        if address == reg.ADC_CONTROL and reg.mode_of(value) == reg.POWER_DOWN and self.mode != reg.STANDBY:
            return "power-down is only reached from standby"
        return None

    def _check_freshness(self, t: float) -> None:
        """One stale read clears RDY, and reads with STATUS appended can be polling; any other is a mistake."""
        if self._stale_reads is not None and not self.registers[reg.ADC_CONTROL] & reg.DATA_STATUS:
            self._stale_reads += 1
            if self._stale_reads > 1:
                self._referee.report(t, "DATA read again before the filter has settled")

    def _enable_checks(self, t: float, enabled: int) -> None:
        if enabled & reg.NOT_IN_STANDBY and self.mode == reg.STANDBY:
            self._referee.report(t, "analog checks enabled in standby")
        if enabled & reg.COUNT_CLOCKS:
            self._counting_since = t
        self._flags &= self.registers[reg.ERROR_EN]
        self.flag(enabled & reg.PIN_CHECKS)  # the false alarm that the data sheet warns of
        self._force_flags()

    def _force_flags(self) -> None:
        self.flag((self.registers[reg.ERROR_EN] & reg.FORCE_LDO_FLAGS) >> 1)

    def _decode_control(self) -> None:
        control = self.registers[reg.ADC_CONTROL]
        self.mode, self.power = reg.mode_of(control), reg.power_of(control)

    def _change_mode(self, t: float) -> None:
        before, delay_s = self.mode, 0.0
        self._decode_control()
        if before == reg.STANDBY and self.mode not in _ASLEEP:
            delay_s = _WAKE_S + _WAKE_CLOCKS / self._clock_hz()
            self.flag(reg.NO_REFERENCE)  # another false alarm
        if self.mode in reg.CALIBRATIONS:
            self.ready = False
            if len(self._channels) != 1:
                self._referee.report(t, "calibration needs exactly one channel enabled")
        self._restart(t, delay_s)

    def _enter(self, t: float, mode: int) -> None:
        self.registers[reg.ADC_CONTROL] = self.registers[reg.ADC_CONTROL] & ~(15 << 2) | mode << 2
        self.mode = mode
        self._start_checksum(t)
        self._restart(t)

    def _clock_hz(self) -> float:
        return filters.CLOCK_HZ[self.power] * self._speed

    def _list_channels(self) -> None:
        self._channels = [number for number in range(16) if self.registers[reg.CHANNEL + number] >> 15]

    def _restart(self, t: float, delay_s: float = 0.0) -> None:
        mode = self.mode
        stopped = self._frozen or self.registers[reg.ADC_CONTROL] & reg.EXTERNAL_CLOCK or not self._channels
        self._stale_reads: int | None = None
        if stopped or not (mode <= reg.SINGLE or mode in reg.CALIBRATIONS):
            self._conversion: _Conversion | None = None
            self.due = self._front_end.circuit.keep_from = math.inf
            self._drive_pins(t)
            return
        self._stale_reads = 0
        settling_s = self._select(t, self._channels[0], delay_s).settling_s
        self.due = self._start + settling_s * (_FULL_CAL_SETTLINGS if mode == reg.FULL_CAL else 1)

    def _select(self, t: float, channel: int, delay_s: float = 0.0) -> filters.Filter:
        registers = self.registers
        word = registers[reg.CHANNEL + channel]
        setup = word >> 12 & 7
        selection = _selection(word, registers[reg.CONFIG + setup])
        digital = filters.decode(registers[reg.FILTER + setup], self.power, self._speed)
        self._conversion = _Conversion(channel, setup, selection, digital)
        self._start = self._front_end.circuit.keep_from = t + delay_s
        self._drive_pins(t)
        if registers[reg.ERROR_EN] & (reg.PIN_CHECKS | reg.NO_REFERENCE):
            self.flag(self._modulator.watch(selection, t))
        return digital

    def _drive_pins(self, t: float) -> None:
        mode = self.mode
        io_1, io_2 = self.registers[reg.IO_CONTROL_1 : reg.IO_CONTROL_2 + 1] if mode != reg.POWER_DOWN else (0, 0)
        selection = self._conversion.selection if self._conversion else None
        self._front_end.set_drive(t, self._outputs.drive(io_1, io_2, mode not in _ASLEEP, selection))

    def _measure(self, selection: reg.Selection, digital: filters.Filter) -> Reading:
        reference_on = bool(self.registers[reg.ADC_CONTROL] & reg.REF_EN)
        if selection.reference == reg.INTERNAL_REFERENCE and not reference_on:
            self._referee.report(self.due, "conversion on the internal reference with REF_EN off")
        reading = self._modulator.read(selection, reference_on, self._start, digital)
        self.flag(reading.flags)
        return reading

    def _lacks_reference(self, reading: Reading) -> bool:
        return bool(reading.flags & self.registers[reg.ERROR_EN] & reg.NO_REFERENCE)

    def _end_conversion(self, conversion: _Conversion, now: float) -> None:
        channel, setup, selection, digital = conversion
        channels = self._channels
        if self.mode == reg.CONTINUOUS and len(channels) == 1:
            # Results that were overwritten unread are not worth computing.
            self._postpone((now - self.due) // digital.period_s * digital.period_s)
        reading = self._measure(selection, digital)
        offset, gain = self.registers[reg.OFFSET + setup] - reg.MID_SCALE, self.registers[reg.GAIN + setup]
        trimmed = (reading.counts - offset) * gain / UNITY_GAIN
        code = round(reg.MID_SCALE + trimmed if selection.bipolar else 2 * trimmed)
        if self._lacks_reference(reading):
            code = reg.FULL_SCALE + 1
        if not 0 <= code <= reg.FULL_SCALE:
            self.flag(reg.OUT_OF_RANGE)
        self.registers[reg.DATA] = min(max(code, 0), reg.FULL_SCALE)
        self.ready, self._result_channel, self._stale_reads = True, channel, None

        t = self.due
        if self.mode == reg.SINGLE and channel == channels[-1]:
            self._enter(t, reg.STANDBY)
        elif len(channels) > 1:
            following = channels[(channels.index(channel) + 1) % len(channels)]
            self.due = t + self._select(t, following).settling_in_sequence_s
        else:
            self._postpone(digital.period_s)

    def _postpone(self, seconds: float) -> None:
        self.due += seconds
        self._start = self._front_end.circuit.keep_from = self._start + seconds

    def _end_calibration(self, conversion: _Conversion) -> None:
        _, setup, selection, digital = conversion
        t, mode = self.due, self.mode
        internal = mode in (reg.ZERO_CAL, reg.FULL_CAL)
        reading = self._measure(selection._replace(plus=selection.minus) if internal else selection, digital)
        if mode == reg.ZERO_CAL and not reading.pins_legal and not self._lacks_reference(reading):
            self._referee.report(t, "zero calibration with a pin outside its legal voltages")
        if mode in (reg.ZERO_CAL, reg.SYSTEM_ZERO_CAL):
            address, value = reg.OFFSET + setup, reg.MID_SCALE + round(reading.counts)
        else:
            address, value = reg.GAIN + setup, self._calibrated_gain(t, conversion, reading)
        if self._lacks_reference(reading) or reading.flags & reg.SATURATED or not 0 < value <= reg.FULL_SCALE:
            self.flag(reg.CALIBRATION_FAILED)
        else:
            self.registers[address] = value
        self.ready = True
        self._enter(t, reg.IDLE)

    def _calibrated_gain(self, t: float, conversion: _Conversion, reading: Reading) -> int:
        """The new GAIN, or 0 if the calibration fails."""
        selection, counts = conversion.selection, reading.counts
        offset = self.registers[reg.OFFSET + conversion.setup] - reg.MID_SCALE
        if self.mode == reg.FULL_CAL:
            if selection.pga == 0 or self.power == reg.FULL_POWER:
                self._referee.report(t, "internal full-scale calibration at gain 1 or in full power")
                return 0
            if offset:
                self._referee.report(t, "internal full-scale calibration with OFFSET other than 0x800000")
            counts = self._modulator.full_scale_counts(selection.pga, t)
        span = (counts - offset) / COUNTS * (2 if selection.bipolar else 1)
        if not 0.8 <= span <= 2.1 or counts > 1.05 * COUNTS:
            return 0
        return round(UNITY_GAIN * reg.MID_SCALE / (counts - offset))

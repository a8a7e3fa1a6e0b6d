"""The AD5700 HART modem, and the rules of HART's physical layer for whoever drives it."""

from collections import deque
from math import inf
from typing import NamedTuple

from headtx_tools.bench.chips.violations import Referee, Violations
from headtx_tools.bench.hart_line import (
    BAUD,
    BIT_SECONDS,
    CHARACTER_SECONDS,
    DETECT_SECONDS,
    SLACK_SECONDS,
    Character,
    Line,
    Station,
)
from headtx_tools.bench.interfaces import UartBus

_BAUD_TOLERANCE = 0.01
_RECOVERY_SECONDS = 10 * BIT_SECONDS  # from sending until CD can rise
_WINDOW_SECONDS = 5 * BIT_SECONDS  # of bare carrier, before a message and after it
_REACTION_SECONDS = 2e-3  # allowed between a look at CD and the fall of RTS


class ModemPins(NamedTuple):
    tx: int  # the microcontroller's output
    rx: int
    rts: int  # low transmits; pulled up on the board
    cd: int


class Ad5700:
    def __init__(self, pins: ModemPins, violations: Violations) -> None:
        self.pins = pins
        self._report = Referee("AD5700", violations).report
        self._sending = False
        self._queued: deque[Character] = deque()
        self._sent_until = -inf
        self.station = Station(Line())

    def connect(self, line: Line) -> None:
        self.station = Station(line)

    def set_rts(self, t: float, level: bool | None) -> None:
        sending = level is not None and not level
        if sending and not self._sending:
            noticed = t - DETECT_SECONDS - _REACTION_SECONDS
            if any(other.start < noticed and t < other.end for other in self.station.others()):
                self._report(t, "RTS fell while another station was sending; wait for CD to drop")
            self.station.start_carrier(t)
        elif self._sending and not sending:
            if level is not None:
                self._judge_end(t)
            self.station.stop_carrier(t)
        self._sending = sending

    def stop_uart(self, t: float) -> None:
        """The microcontroller was reset, and with it the bytes that it had not yet sent."""
        for character in self._queued:
            character.withdrawn = character.end > t
        self._queued.clear()
        self._sent_until = min(self._sent_until, t)

    def carrier_detect(self, t: float) -> bool:
        if t < self.station.carrier.end + _RECOVERY_SECONDS:
            return False
        return any(other.start <= t - DETECT_SECONDS < other.end for other in self.station.others())

    def transmit(self, t: float, start: float, bus: UartBus, data: bytes) -> None:
        if bus.tx != self.pins.tx:
            self._report(t, f"the UART sends on GPIO {bus.tx}; the board has TXD on {self.pins.tx}")
            return
        self._judge_start(t, start)
        suits = self._suits(t, bus)
        while self._queued and self._queued[0].end <= t:
            self._queued.popleft()
        for index, value in enumerate(data):
            begins = start + index * bus.character_seconds
            self._sent_until = begins + bus.character_seconds
            character = Character(self._sent_until, begins, value if suits else self._garbled(value), self.station)
            self._queued.append(character)
            self.station.put(character)

    def receive(self, t: float, bus: UartBus) -> bytes:
        data = bytes(value for _, value in self.station.take(t))
        if data and bus.rx != self.pins.rx:
            self._report(t, f"the UART listens on GPIO {bus.rx}; the board has RXD on {self.pins.rx}")
            return b""
        return data if not data or self._suits(t, bus) else bytes(map(self._garbled, data))

    def _garbled(self, value: int) -> int:
        return self.station.line.garbled(value)

    def _suits(self, t: float, bus: UartBus) -> bool:
        if abs(bus.baud / BAUD - 1) <= _BAUD_TOLERANCE and (bus.bits, bus.parity, bus.stop) == (8, "O", 1):
            return True
        self._report(t, f"the UART is set to {bus.baud:.0f} baud {bus.bits}{bus.parity}{bus.stop}; HART is 1200 8O1")
        return False

    def _judge_start(self, t: float, start: float) -> None:
        if not self._sending:
            self._report(t, "bytes were written with RTS high, and are lost")
        elif self._sent_until <= self.station.carrier.start:
            if start - self.station.carrier.start > _WINDOW_SECONDS:
                self._report(t, "the carrier was on for more than 5 bit times before the first byte")
        elif start - self._sent_until > CHARACTER_SECONDS:
            self._report(t, "a gap of more than one character inside a message")

    def _judge_end(self, t: float) -> None:
        if t < self._sent_until - SLACK_SECONDS:
            self._report(t, "RTS rose before the last stop bit, and the rest of the message is lost")
        elif t - max(self._sent_until, self.station.carrier.start) > _WINDOW_SECONDS:
            self._report(t, "the carrier stayed on for more than 5 bit times with nothing to send")

"""The HART signal on one loop: who has a carrier on it, and what each modem hears. It knows no pins and no frames."""

import heapq
from collections import deque
from dataclasses import dataclass, field
from math import inf
from random import Random

BAUD = 1200
BIT_SECONDS = 1 / BAUD
CHARACTER_SECONDS = 11 * BIT_SECONDS
DETECT_SECONDS = 6 * BIT_SECONDS  # a carrier's start or end is noticed this late; so stations may run this far apart
SLACK_SECONDS = 1e-6  # for the rounding of times

_MEMORY_SECONDS = 1.0
_MOST_UNREAD = 100_000


@dataclass
class Carrier:
    station: "Station"
    start: float
    end: float = inf

    def overlaps(self, start: float, end: float) -> bool:
        return self.start < end - SLACK_SECONDS and self.end > start + SLACK_SECONDS


@dataclass(order=True)
class Character:
    """What a UART gives its modem. It reaches the loop only if that modem's carrier is on throughout."""

    end: float
    start: float
    value: int
    sender: "Station" = field(compare=False)
    stray: bool = field(default=False, compare=False)  # not sent, but made by a demodulator of a dying carrier
    withdrawn: bool = field(default=False, compare=False)


class Line:
    """With `strays`, half of all messages are followed by a stray byte at each transmitter."""

    def __init__(self, *, strays: bool = False, seed: int = 1) -> None:
        self.stations: list[Station] = []
        self.carriers: list[Carrier] = []
        self.strays = strays
        self.random = Random(f"hart line {seed}")
        self.master = Master(self)

    def garbled(self, value: int) -> int:
        return value ^ self.random.randrange(1, 256)

    def forget(self, t: float) -> None:
        for station in self.stations:
            station.settle(t)
        self.carriers = [carrier for carrier in self.carriers if carrier.end > t - _MEMORY_SECONDS]


class Station:
    """A half-duplex modem's place on the line."""

    hears_strays = True

    def __init__(self, line: Line) -> None:
        self.line = line
        self.carrier = Carrier(self, -inf, -inf)  # its latest
        self.due = inf  # before this time `take` has nothing
        self._coming: list[Character] = []  # a heap
        self._heard: deque[tuple[float, int]] = deque(maxlen=_MOST_UNREAD)
        self._busy_until = -inf
        line.stations.append(self)

    def start_carrier(self, t: float) -> None:
        self.line.forget(t - _MEMORY_SECONDS)
        self.carrier = Carrier(self, t)
        self.line.carriers.append(self.carrier)

    def stop_carrier(self, t: float) -> None:
        self.carrier.end = t
        if self.line.strays and self.line.random.random() < 0.5:
            start = t + self.line.random.uniform(0, DETECT_SECONDS)
            # The demodulator's output rests high once the carrier is known to be gone.
            value = 0xE0 | self.line.random.getrandbits(5)
            self.put(Character(start + CHARACTER_SECONDS, start, value, self, stray=True))

    def put(self, character: Character) -> None:
        for station in self.line.stations:
            if station is not self and (station.hears_strays or not character.stray):
                heapq.heappush(station._coming, character)
                station.due = min(station.due, character.end)

    def others(self) -> list[Carrier]:
        return [carrier for carrier in self.line.carriers if carrier.station is not self]

    def take(self, t: float) -> list[tuple[float, int]]:
        """(when it ended, value) for each byte heard by `t` and not yet taken."""
        self.settle(t)
        heard = list(self._heard)
        self._heard.clear()
        self.due = self._coming[0].end if self._coming else inf
        return heard

    def settle(self, t: float) -> None:
        while self._coming and self._coming[0].end <= t:
            character = heapq.heappop(self._coming)
            # A UART that is in the middle of one character cannot start on another.
            if character.withdrawn or character.start < self._busy_until - SLACK_SECONDS:
                continue
            if (value := self._demodulated(character)) is not None:
                self._heard.append((character.end, value))
                self._busy_until = character.end

    def _demodulated(self, character: Character) -> int | None:
        start, end = character.start, character.end
        present = [carrier for carrier in self.line.carriers if carrier.overlaps(start, end)]
        if character.stray:
            silent = all(carrier.station is self and carrier.start > start for carrier in present)
            return character.value if silent else None
        carried = any(
            carrier.station is character.sender and carrier.start <= start and end <= carrier.end + SLACK_SECONDS
            for carrier in present
        )
        if not carried or any(carrier.station is self for carrier in present):
            return None
        return character.value if len(present) == 1 else self.line.garbled(character.value)


class Master(Station):
    """A host's modem, which keys its carrier by itself and does not listen before it talks."""

    hears_strays = False

    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self.sent_until = -inf

    def send(self, t: float, data: bytes) -> float:
        """From `t`, or straight after what is still going out. Returns when the last stop bit ends."""
        first = max(t, self.sent_until)
        if data:
            if t > self.carrier.end:
                self.start_carrier(t)
            for index, value in enumerate(data):
                start = first + index * CHARACTER_SECONDS
                self.sent_until = start + CHARACTER_SECONDS
                self.put(Character(self.sent_until, start, value, self))
            self.stop_carrier(self.sent_until + BIT_SECONDS)
        return max(t, self.sent_until)

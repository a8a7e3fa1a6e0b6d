"""Modems in virtual time: one on the bench, and one on a loop of scripted devices."""

import heapq
from functools import reduce
from operator import xor

CHARACTER = 11 / 1200
STEP = 0.01
LEAD = b"\xff" * 5
PT100 = {"sensor1.celsius": 25}


class BenchModem:
    """On a `Session` or a `Multidrop`. `spoil` may change or swallow each message that is sent."""

    name, simulated = "the bench", False

    def __init__(self, bench, spoil=lambda data: data):
        self.bench, self.spoil = bench, spoil
        self.sent, self.heard = [], bytearray()
        self.deaf_until = 0

    def send(self, data):
        self.sent.append(data)
        self.bench.hart_send(self.spoil(data))

    def listen(self):
        self.bench.run_until(self.monotonic() + 2 * STEP)
        data = bytes(byte for t, byte in self.bench.hart_receive() if t > self.deaf_until)
        self.heard += data
        return data

    def monotonic(self):
        return getattr(self.bench, "runtime", self.bench).now

    def close(self):
        pass


class ScriptedModem:
    """`respond` is given each request without its preambles, and gives the bytes that come back, or None.

    With `pace`, the loop runs that many times slower than the master's clock.
    """

    name, simulated = "the script", False

    def __init__(self, respond, *, echo=False, pace=1, delay=0.03):
        self.respond, self.echo, self.pace, self.delay = respond, echo, pace, delay
        self.now = 0.0
        self.sent = []  # (when, bytes)
        self.last_heard = None
        self.closed = False
        self._coming = []

    def put(self, t, data):
        """Returns when the last byte ends."""
        for byte in data:
            t += CHARACTER * self.pace
            heapq.heappush(self._coming, (t, byte))
        return t

    def send(self, data):
        self.sent.append((self.now, data))
        end = self.put(self.now, data) if self.echo else self.now + len(data) * CHARACTER * self.pace
        reply = self.respond(data.lstrip(b"\xff"))
        self.put(end + self.delay * self.pace, reply or b"")

    def listen(self):
        self.now += STEP
        data = bytearray()
        while self._coming and self._coming[0][0] <= self.now:
            self.last_heard, byte = heapq.heappop(self._coming)
            data.append(byte)
        return bytes(data)

    def monotonic(self):
        return self.now

    def close(self):
        self.closed = True


def sealed(data):
    data = bytes.fromhex(data) if isinstance(data, str) else data
    return data + bytes([reduce(xor, data)])


def split(request):
    """(address, command, data) of a frame without preambles."""
    end = 6 if request[0] & 0x80 else 2
    return request[1:end], request[end], request[end + 2 : -1]


def reply_to(request, data=b"", code=0, status=0):
    address, command, _ = split(request)
    return LEAD + sealed(bytes([request[0] | 0x04, *address, command, len(data) + 2, code, status, *data]))


def identity(device_type="fa01", maker="00fa", preambles=5, extended=0):
    """Command 0's data, of device ID 123456."""
    return bytes.fromhex(
        f"fe {device_type} {preambles:02x} 07 01 01 08 00 123456 05 08 0000 {extended:02x} {maker * 2} 01"
    )


def in_turn(*responses):
    """A `respond` that uses each of these once, and the last from then on."""
    left = list(responses)

    def respond(request):
        response = left.pop(0) if len(left) > 1 else left[0]
        return response(request) if callable(response) else response

    return respond

"""A master's view of the wire, written apart from the firmware's."""

import json
import struct
import zlib
from dataclasses import dataclass
from functools import reduce
from operator import xor

NAN = bytes.fromhex("7fa00000")
BROADCAST = bytes(5)
MALFUNCTION, CHANGED, COLD_START, MORE_STATUS, FIXED, SATURATED, OTHER_LIMIT, PV_LIMIT = (128, 64, 32, 16, 8, 4, 2, 1)


def f32(*values):
    return struct.pack(f">{len(values)}f", *values)


def number(data, at=0):
    return struct.unpack_from(">f", data, at)[0]


def sealed(body):
    return body + bytes([reduce(xor, body)])


def request(address, command, data=b"", primary=True, preambles=5):
    """`address` is a poll address, or five bytes."""
    address = bytes([address]) if isinstance(address, int) else address
    start = bytes([0x82 if len(address) == 5 else 0x02, address[0] | primary << 7])
    return b"\xff" * preambles + sealed(start + address[1:] + bytes([command, len(data)]) + data)


@dataclass
class Answer:
    preambles: int
    address: bytes
    command: int
    code: int
    status: int
    data: bytes


def answer(raw):
    """Exactly one sound reply, or None for silence."""
    if not raw:
        return None
    frame = raw.lstrip(b"\xff")
    assert frame[0] in (0x06, 0x86)
    assert frame == sealed(frame[:-1])
    end = 6 if frame[0] == 0x86 else 2
    assert frame[end + 1] == len(frame) - end - 3
    return Answer(len(raw) - len(frame), frame[1:end], frame[end], frame[end + 2], frame[end + 3], frame[end + 4 : -1])


class Master:
    """`exchange` puts bytes on the loop, and returns those that come back."""

    def __init__(self, exchange, primary=True, address=None):
        self.exchange, self.primary = exchange, primary
        self.address = address
        if address is None:
            identity = self.send(0, address=0).data
            self.address = bytes([identity[1] & 0x3F, identity[2]]) + identity[9:12]

    def other(self):
        return Master(self.exchange, not self.primary, self.address)

    def send(self, command, data=b"", address=None):
        reply = answer(
            self.exchange(request(self.address if address is None else address, command, data, self.primary))
        )
        if reply:
            assert (reply.command, reply.address[0] >> 7) == (command, self.primary)
        return reply

    def read(self, command, data=b""):
        reply = self.send(command, data)
        assert reply.code == 0
        return reply.data

    def stage(self, line):
        for at in range(0, len(line), 253):
            piece = line[at : at + 253]
            assert self.read(133, at.to_bytes(2) + piece) == (at + len(piece)).to_bytes(2)

    def fetch(self, line, offset=0):
        for _ in range(30):
            reply = self.send(134, zlib.crc32(line).to_bytes(4) + offset.to_bytes(3))
            if reply and reply.code != 32:
                return reply
        raise AssertionError("it stayed busy")

    def console(self, text):
        line, received, more = text.encode(), b"", True
        self.stage(line)
        while more:
            reply = self.fetch(line, len(received))
            assert reply.code == 0
            more, received = reply.data[0], received + reply.data[1:]
        return json.loads(received)

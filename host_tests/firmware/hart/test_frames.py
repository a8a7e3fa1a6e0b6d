import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx.hart.frames import Receiver
from host_tests.firmware.hart.wire import request, sealed

# Other vendors' captures are not ours to distribute. Each line is `>`, `<` or `!`, and then the bytes in hex.
CAPTURES = Path(os.environ.get("HEADTX_HART_FRAMES", Path(__file__).parents[4] / "shared/reference/hart-frames.txt"))


def frames_in(stream):
    receiver = Receiver()
    return [(receiver.command, receiver.data, receiver.sound) for byte in stream if receiver.feed(byte)]


def test_published_command_0_is_one_sound_frame():
    assert frames_in(bytes.fromhex("ffffffffff0280000082")) == [(0, b"", True)]


@pytest.mark.parametrize(("lead", "count"), [("", 0), ("ff", 0), ("ff00ff", 0), ("ffff", 1), ("00" + "ff" * 40, 1)])
def test_frame_needs_two_preambles_in_a_row(lead, count):
    assert len(frames_in(bytes.fromhex(lead + "0280000082"))) == count


@pytest.mark.parametrize("header", ["0680", "01c0", "860102030405", "228000", "e20102030405000000"])
def test_request_inside_the_data_of_any_frame_is_only_data(header):
    inner = request(0, 0)
    outer = sealed(bytes.fromhex(header) + bytes([17, len(inner)]) + inner)
    assert frames_in(b"\xff\xff" + outer) == [(17, inner, True)]


@given(st.binary(min_size=5, max_size=5), st.integers(0, 255), st.binary(max_size=255), st.data())
def test_any_request_is_read_and_any_one_wrong_bit_in_its_data_is_noticed(address, command, data, draw):
    stream = bytearray(request(address, command, data))
    assert frames_in(stream) == [(command, data, True)]
    stream[-draw.draw(st.integers(1, len(data) + 1))] ^= 1 << draw.draw(st.integers(0, 7))
    assert [sound for _, _, sound in frames_in(stream)] == [False]


def test_longest_frame_fits():
    frame = sealed(b"\xe2" + bytes(8) + b"\x01\xff" + bytes(range(255)))
    assert frames_in(b"\xff\xff" + frame) == [(1, bytes(range(255)), True)]


@pytest.mark.skipif(not CAPTURES.exists(), reason="needs captured frames, in the file that $HEADTX_HART_FRAMES names")
def test_frames_from_real_devices_are_read():
    streams = []
    for words in (line.split() for line in CAPTURES.read_text().splitlines() if line[:1] in ("<", ">", "!")):
        if len(words) == 2 and words[1].startswith("ffff"):
            streams.append(bytes.fromhex(words[1]))
        elif len(words) == 3 and words[1][4:6] == "03":  # a HART-IP header, and a frame without its preambles
            streams.append(b"\xff\xff" + bytes.fromhex(words[2]))
    expected = []
    for frame in (stream.lstrip(b"\xff") for stream in streams):
        at = 6 if frame[0] & 0x80 else 2
        expected.append((frame[at], frame[at + 2 : at + 2 + frame[at + 1]], True))
    assert len(expected) > 30
    assert frames_in(b"".join(streams)) == expected

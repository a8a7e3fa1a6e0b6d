import pytest
from hart_protocol import tools as theirs
from hypothesis import given
from hypothesis import strategies as st

from headtx_tools.hart import frames
from headtx_tools.hart.frames import Frame, FrameError, Kind, Receiver
from headtx_tools.hart.identity import identity_in
from headtx_tools.hart.ip import messages
from host_tests.firmware.hart.test_frames import CAPTURES
from host_tests.tools.hart.loops import LEAD, sealed

ADDRESSES = st.binary(min_size=1, max_size=1) | st.binary(min_size=5, max_size=5)
FRAMES = st.builds(
    Frame,
    st.sampled_from(Kind),
    ADDRESSES,
    st.integers(0, 255),
    st.binary(min_size=2, max_size=255),
    st.binary(max_size=3),
)


def frames_in(stream):
    return [frame for frame in map(Receiver().feed, stream) if frame]


def test_published_command_0():
    assert Frame(Kind.REQUEST, b"\x80", 0).encode() == bytes.fromhex("0280000082")


@given(st.integers(0, 2**38 - 1), st.integers(0, 255), st.binary(max_size=255))
def test_requests_are_framed_as_hart_protocol_frames_them(address, command, data):
    frame = Frame(Kind.REQUEST, (address | 2**39).to_bytes(5), command, data)
    stream = theirs.pack_command(address, command, data)
    assert LEAD + frame.encode() == stream
    assert frames_in(stream) == [frame]


@given(FRAMES, st.data())
def test_any_frame_comes_back_and_no_frame_with_one_wrong_bit_does(frame, draw):
    data = bytearray(frame.encode())
    assert frames.decode(bytes(data)) == frame
    data[draw.draw(st.integers(0, len(data) - 1))] ^= 1 << draw.draw(st.integers(0, 7))
    with pytest.raises(FrameError):
        frames.decode(bytes(data))


@given(st.lists(st.binary(max_size=30) | st.sampled_from([b"\xff\xff\x86", b"\xff\xff\x06", b"\xff\xff\xe2"])), FRAMES)
def test_a_frame_is_found_again_after_any_noise(noise, frame):
    assert frames_in(b"".join(noise) + b"\xff" * (frames.MAX_BYTES + 2) + frame.encode())[-1] == frame


def test_a_frame_inside_the_data_of_another_is_only_data():
    inner = LEAD + sealed("0600 00 02 0000")
    assert [frame.body for frame in frames_in(LEAD + sealed(bytes([2, 0, 17, len(inner)]) + inner))] == [inner]


@pytest.mark.parametrize("data", [b"", sealed("0680 00 01 00"), sealed("0380 00 00"), sealed("0280 00 00") + b"\0"])
def test_what_is_not_one_frame_is_refused(data):
    with pytest.raises(FrameError):
        frames.decode(data)


@pytest.mark.skipif(not CAPTURES.exists(), reason="needs captures of real devices; see HEADTX_HART_FRAMES")
def test_frames_of_real_devices():
    found = []
    for line in CAPTURES.read_text().splitlines():
        if line[:1] not in ("<", ">", "!"):
            continue
        data = bytes.fromhex(line[1:])
        if data[0] == 0xFF:
            [frame] = frames_in(data)
        else:
            if line[0] == ">":
                request = messages.whole(data)
                assert (request.purpose, request.sequence, request.body) == (data[2], data[5], data[8:])
            if data[2] != 3:
                continue
            frame = frames.decode(data[8:])
        assert frame.kind == {">": Kind.REQUEST, "<": Kind.REPLY, "!": Kind.BURST}[line[0]]
        assert frame.encode() in data
        found.append(frame)
    identities = {identity_in(frame) for frame in found if frame.kind == Kind.REPLY} - {None}
    assert {(one.manufacturer, one.revision, one.long_address.hex()) for one in identities} == {
        (0x26, 7, "264e0000d2"),
        (0xF9, 7, "39fd95266f"),
        (0x15, 5, "15020d9143"),
        (0x1A, 5, "1a8921633f"),
    }

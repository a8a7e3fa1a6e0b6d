"""Who is answered and when, and what noise can do."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from host_tests.firmware.hart.fakes import Unit
from host_tests.firmware.hart.wire import BROADCAST, COLD_START, Master, answer, f32, request, sealed

ADDRESS = Master(Unit().exchange).address
WRITE = request(ADDRESS, 35, b"\x20" + f32(200, 10))
TAG = bytes.fromhex("514b71c31820")  # TT-101


@pytest.fixture
def unit():
    return Unit()


@pytest.mark.parametrize(
    "frame",
    [
        request(1, 0),
        request(0, 1),
        request(ADDRESS[:4] + bytes([ADDRESS[4] ^ 1]), 0),
        request(bytes([ADDRESS[0] ^ 1]) + ADDRESS[1:], 0),
        request(BROADCAST, 0),
        request(BROADCAST, 11, TAG),
        request(BROADCAST, 11, bytes.fromhex("8208208208")),
        request(BROADCAST, 21, bytes(31)),
        request(BROADCAST, 21, bytes(32))[:-1] + b"\x00",
        request(ADDRESS, 11, TAG),
        b"\xff\xff" + sealed(b"\x86" + ADDRESS + b"\x00\x02\x00\x00"),
        b"\xff\xff" + sealed(b"\x81" + ADDRESS + b"\x00\x02\x00\x00"),
        b"\xff\xff" + sealed(b"\xa2" + ADDRESS + b"\x00\x00\x00"),
    ],
    ids=bytes.hex,
)
def test_what_is_not_a_request_for_us_gets_silence(unit, frame):
    assert unit.exchange(frame) == b""


def test_broadcast_by_either_tag_is_answered_from_the_zero_address(unit):
    master = Master(unit.exchange)
    long_tag = "Kühler 7".encode("latin-1").ljust(32, b"\0")
    master.read(18, TAG + bytes.fromhex("820820") * 4 + bytes([1, 1, 100]))
    master.read(22, long_tag)
    for command, data in ((11, TAG), (21, long_tag)):
        reply = master.send(command, data, BROADCAST)
        assert (reply.address, reply.data) == (b"\x80" + bytes(4), master.read(0))


def test_burst_bit_of_a_request_is_ignored_and_not_repeated(unit):
    reply = answer(unit.exchange(request(bytes([ADDRESS[0] | 0x40]) + ADDRESS[1:], 0, primary=False)))
    assert reply.address == ADDRESS


def test_bad_check_byte_is_reported_runs_nothing_and_leaves_the_cold_start(unit):
    reply = answer(unit.exchange(WRITE[:-1] + bytes([WRITE[-1] ^ 4])))
    assert (reply.command, reply.code, reply.status, reply.data) == (35, 0x88, 0, b"")
    assert unit.flash.writes == 0
    assert answer(unit.exchange(request(0, 0))).status & COLD_START


@pytest.mark.parametrize(("pause_ms", "answered"), [(35, True), (45, False)])
def test_a_hosts_jitter_is_forgiven_but_a_gap_drops_the_frame(unit, pause_ms, answered):
    unit.hear(WRITE[:12])
    unit.idle(pause_ms)
    assert bool(unit.exchange(WRITE[12:])) == answered


def test_time_for_which_our_own_cpu_stood_still_is_no_gap(unit):
    unit.hear(WRITE[:12])
    unit.clock.now += 90
    assert answer(unit.exchange(WRITE[12:])).code == 0


@pytest.mark.parametrize(("carrier_ms", "answered"), [(200, True), (260, False)])
def test_reply_waits_for_the_masters_carrier_to_end_but_not_beyond_its_turn(unit, carrier_ms, answered):
    unit.modem.carrier_on = True
    unit.hear(request(0, 0) + b"\x00")
    assert unit.idle(carrier_ms) == b""
    unit.modem.carrier_on = False
    assert bool(unit.idle(5)) == answered


def test_reply_that_a_slow_save_made_late_is_kept_for_the_retry(unit):
    unit.flash.write_ms = 400
    assert unit.exchange(WRITE) == b""
    assert answer(unit.exchange(WRITE)).data == b"\x20" + f32(200, 10)
    assert unit.device.changes == 1
    assert unit.exchange(WRITE) == b""
    assert unit.device.changes == 2


@pytest.mark.parametrize("between", [lambda unit: unit.idle(3100), lambda unit: unit.exchange(request(0, 0))])
def test_kept_reply_is_not_given_to_a_later_request(unit, between):
    unit.flash.write_ms = 400
    unit.exchange(WRITE)
    between(unit)
    unit.flash.write_ms = 0
    assert answer(unit.exchange(WRITE)).code == 0
    assert unit.device.changes == 2


def test_request_that_may_have_waited_beyond_its_turn_is_not_run(unit):
    unit.clock.now += 260
    assert (unit.exchange(WRITE), unit.device.changes) == (b"", 0)


def test_write_that_has_too_little_time_left_is_answered_busy_and_a_read_is_served(unit):
    unit.clock.now += 150
    assert (answer(unit.exchange(WRITE)).code, unit.device.changes) == (32, 0)
    assert (answer(unit.exchange(WRITE)).code, unit.device.changes) == (0, 1)
    unit.clock.now += 150
    assert answer(unit.exchange(request(ADDRESS, 15))).code == 0


def test_request_is_not_answered_once_another_frame_has_begun(unit):
    assert unit.exchange(WRITE + request(1, 0)[:7]) == b""


def test_link_is_busy_from_a_requests_delimiter_until_the_reply_has_gone(unit):
    unit.exchange(WRITE)
    left_ms = [0, 1, 90]
    unit.modem.finish = left_ms.pop
    states = []
    for piece in (WRITE[:5], WRITE[5:6], WRITE[6:], b"", b""):
        unit.modem.arrived += piece
        unit.link.service(False)
        states.append(unit.link.busy)
    assert states == [False, True, True, True, False]


@st.composite
def damaged_writes(draw):
    """One byte of a good write is wrong, or its end is missing."""
    at = draw(st.integers(5, len(WRITE) - 1))
    wrong = bytes([WRITE[at] ^ draw(st.integers(1, 255))])
    return WRITE[:at] + (wrong + WRITE[at + 1 :] if draw(st.booleans()) else b"")


STARTS = st.sampled_from([b"\xff\xff", b"\xff\xff\x02\x80", b"\xff\xff\x82" + ADDRESS, b"\xff\xff\x86"])
NOISE = st.lists(st.binary(max_size=40) | STARTS | damaged_writes(), max_size=12).map(b"".join)


def holds_a_sound_request_for_us(stream):
    for at in range(len(stream) - 8):
        frame = stream[at : at + 9 + stream[at + 7]]
        if frame[0] == 0x82 and frame[2:6] == ADDRESS[1:] and frame == sealed(frame[:-1]):
            return True
    return False


@settings(max_examples=300)
@given(NOISE)
def test_noise_changes_nothing_and_the_next_good_frame_is_answered(stream):
    unit = Unit()
    before = dict(unit.device.settings.texts)
    unit.exchange(stream)
    if not holds_a_sound_request_for_us(stream):
        assert (unit.device.settings.texts, unit.flash.writes, unit.device.leaving) == (before, 0, None)
    assert answer(unit.exchange(request(ADDRESS, 0))).code == 0

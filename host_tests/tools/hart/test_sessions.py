"""HART-IP's rules, in virtual time and without sockets."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx_tools.hart import frames
from headtx_tools.hart.ip.sessions import Sessions
from host_tests.tools.hart.bridges import CLOSE, INITIATE, KEEP_ALIVE, PASS_THROUGH, message, response, timer
from host_tests.tools.hart.loops import reply_to, sealed

POLL = sealed("0280 00 00")
ANSWER = sealed("0680 00 02 0000")
OPEN = message(INITIATE, timer(30_000))


class Peer:
    def __init__(self):
        self.got, self.closed = [], False

    def send(self, data):
        assert not self.closed
        self.got.append(data)

    def close(self):
        self.closed = True


class Server(Sessions):
    def __init__(self):
        super().__init__(lambda: self.now, lambda text: None)
        self.now = 0

    def tcp(self, data=OPEN):
        peer = Peer()
        self.connected(peer)
        self.stream(peer, data)
        return peer

    def work(self):
        """Answer all that waits for the loop, and give the commands in their order."""
        commands = []
        while job := self.next_job():
            commands.append(job.frame.command)
            self.finish(job, frames.decode(reply_to(job.frame.encode())[5:]))
        return commands

    def at(self, now):
        self.now = now
        self.expire()


def test_a_session_arrives_a_byte_at_a_time_and_is_answered_in_order():
    server = Server()
    peer = server.tcp(b"")
    opening = bytes.fromhex("010000000002000d0100007530")
    for byte in opening + message(PASS_THROUGH, POLL, 3) + message(KEEP_ALIVE, sequence=4) + message(CLOSE, sequence=5):
        server.stream(peer, bytes([byte]))
    server.work()
    assert peer.got == [
        bytes.fromhex("010100000002000d0100007530"),
        response(PASS_THROUGH, ANSWER, 3),
        response(KEEP_ALIVE, sequence=4),
        response(CLOSE, sequence=5),
    ]
    assert peer.closed


@pytest.mark.parametrize(("asked", "granted"), [(0, 600_000), (1, 1000), (2**32 - 1, 600_000)])
def test_an_extreme_idle_time_is_adjusted(asked, granted):
    peer = Server().tcp(message(INITIATE, timer(asked, host=0)))
    assert peer.got == [response(INITIATE, timer(granted, host=0), status=8)]
    assert not peer.closed


@pytest.mark.parametrize(
    ("opening", "status"),
    [(message(INITIATE, timer(1, 2)), 2), (message(INITIATE, b"\1"), 5), (message(INITIATE, b"\1", version=2), 5)],
)
def test_a_bad_opening_is_refused_with_its_status(opening, status):
    peer = Server().tcp(opening)
    assert (peer.got, peer.closed) == ([response(INITIATE, status=status)], True)


@pytest.mark.parametrize(("version", "asked", "granted"), [(2, 30_000, 30_000), (3, 1, 1000)])
def test_another_version_is_a_warning_and_the_session_goes_on_in_version_1(version, asked, granted):
    server = Server()
    peer = server.tcp(message(INITIATE, timer(asked), version=version) + message(PASS_THROUGH, POLL, 3))
    server.work()
    assert peer.got == [response(INITIATE, timer(granted), status=14), response(PASS_THROUGH, ANSWER, 3)]
    assert not peer.closed


def test_a_second_opening_is_refused_and_the_session_stays():
    peer = Server().tcp(OPEN * 2)
    assert (peer.got[1], peer.closed) == (response(INITIATE, status=16), False)


def test_the_ninth_session_must_wait_for_one_to_end():
    server = Server()
    peers = [server.tcp() for _ in range(9)]
    assert [peer.got[0][3] for peer in peers] == [0] * 8 + [15]
    server.stream(peers[0], message(CLOSE))
    assert server.tcp().got[0][3] == 0


def test_idle_time_counts_from_the_last_whole_message_but_not_while_the_loop_is_awaited():
    server = Server()
    silent, alive, dribbling, waiting = (server.tcp() for _ in range(4))
    server.stream(waiting, message(PASS_THROUGH, POLL))
    server.at(29)
    server.stream(alive, message(KEEP_ALIVE))
    server.stream(dribbling, b"\1")
    assert not silent.closed
    server.at(31)
    assert [peer.closed for peer in (silent, alive, dribbling, waiting)] == [True, False, True, False]
    server.work()
    server.at(60)
    assert (alive.closed, waiting.closed) == (True, False)


def test_connections_without_a_session_keep_nobody_out_and_do_not_last():
    server = Server()
    old = server.tcp()
    lurkers = [server.tcp(b"") for _ in range(100)]
    assert sum(not peer.closed for peer in lurkers) == 32
    assert server.tcp().got[0][3] == 0
    server.at(11)
    assert all(peer.closed for peer in lurkers)
    assert not old.closed


def test_clients_take_turns_at_the_loop():
    server = Server()
    server.tcp(OPEN + message(PASS_THROUGH, sealed("0280 01 00")) * 32)
    server.tcp(OPEN + message(PASS_THROUGH, sealed("0280 02 00")) * 2)
    assert server.work() == [1, 2, 1, 2] + [1] * 30


@pytest.mark.parametrize(
    "data",
    [
        message(PASS_THROUGH, POLL) * 33,
        message(PASS_THROUGH, POLL, version=2),
        message(PASS_THROUGH, POLL, kind=1),
        message(4, POLL),
        message(PASS_THROUGH),
        message(PASS_THROUGH, POLL + POLL),
        message(PASS_THROUGH, ANSWER),
        bytes.fromhex("0100030000010007"),
        bytes.fromhex("0100030000010114"),
        b"POST / HTTP/1.1\r\n",
    ],
    ids=["flood", "version", "type", "id", "empty", "two frames", "reply", "7 bytes", "276 bytes", "http"],
)
def test_bad_traffic_ends_the_session_and_does_not_reach_the_loop(data):
    server = Server()
    assert server.tcp(OPEN + data + message(PASS_THROUGH, POLL)).closed
    assert server.work() == []


def test_the_longest_frame_passes():
    server = Server()
    server.tcp(OPEN + message(PASS_THROUGH, sealed(bytes.fromhex("e2ba01123456 000000 85 ff") + bytes(255))))
    assert server.next_job().frame.body == bytes(255)


def test_nothing_passes_without_a_session():
    server = Server()
    tcp, udp = server.tcp(message(PASS_THROUGH, POLL)), Peer()
    server.datagram(udp, message(PASS_THROUGH, POLL))
    assert (tcp.got, tcp.closed, udp.got, server.work()) == ([], True, [], [])


def test_a_wrong_check_byte_and_an_absent_device_are_reported_in_the_frame():
    server = Server()
    peer = server.tcp(OPEN + message(PASS_THROUGH, POLL[:-1] + b"\0") + message(PASS_THROUGH, POLL))
    server.finish(server.next_job(), None)
    assert peer.got[1:] == [response(PASS_THROUGH, sealed(f"0680 00 02 {error} 00")) for error in (88, 84)]


def test_a_client_may_leave_while_its_frame_is_on_the_loop():
    server = Server()
    peer = server.tcp(OPEN + message(PASS_THROUGH, POLL) * 2)
    job = server.next_job()
    server.end(peer, "gone")
    server.finish(job, None)
    assert (len(peer.got), server.work()) == (1, [])


def test_a_repeated_datagram_runs_once_and_a_stray_one_is_ignored():
    server, peer = Server(), Peer()
    poll = message(PASS_THROUGH, POLL)
    for data in (OPEN, OPEN, poll, b"", poll + b"\0", poll[:-1], poll):
        server.datagram(peer, data)
    assert server.work() == [0]
    assert peer.got == [response(INITIATE, timer(30_000))] * 2 + [response(PASS_THROUGH, ANSWER)]


MESSAGES = st.builds(message, st.integers(0, 4), st.binary(max_size=12) | st.sampled_from([POLL, ANSWER, timer(5)]))


@given(st.lists(st.binary(max_size=20) | MESSAGES), st.booleans(), st.booleans())
def test_no_traffic_of_one_client_disturbs_another(traffic, opened, over_udp):
    server = Server()
    good, bad = server.tcp(), server.tcp(b"")
    server.stream(good, message(PASS_THROUGH, POLL))
    bad.close = lambda: None  # a UDP sender may come back
    for data in [OPEN] * opened + traffic:
        (server.datagram if over_udp else server.stream)(bad, data)
    server.work()
    assert (good.got[1:], good.closed) == ([response(PASS_THROUGH, ANSWER)], False)

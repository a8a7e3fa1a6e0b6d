"""The bridge's sockets, and the command."""

import signal
import socket
import subprocess
import threading
from contextlib import ExitStack, suppress

import hartip
import pytest
from click.testing import CliRunner

from headtx_tools.cli import main
from headtx_tools.client import PortError
from headtx_tools.errors import UserError
from headtx_tools.hart.ip import address
from host_tests.tools.hart.bridges import (
    HOST,
    KEEP_ALIVE,
    PASS_THROUGH,
    PATIENCE,
    bridge,
    client,
    message,
    response,
)
from host_tests.tools.hart.loops import ScriptedModem, in_turn, reply_to, sealed
from host_tests.tools.served import HEADTX, served

POLL = message(PASS_THROUGH, sealed("0280 00 00"))
ANSWER = response(PASS_THROUGH, sealed("0680 00 02 0000"))


def hung_up(connection):
    with suppress(ConnectionError):
        while connection.recv(65536):
            pass
    return True


def test_bad_clients_do_not_disturb_good_ones():
    with bridge(ScriptedModem(reply_to), clock=lambda: 0) as port, ExitStack() as stack:
        tcp, udp, stray = (
            stack.enter_context(client(port, kind))
            for kind in (socket.SOCK_STREAM, socket.SOCK_DGRAM, socket.SOCK_DGRAM)
        )
        stalled, babbler, flooder, leaver = (stack.enter_context(client(port)) for _ in range(4))
        for _ in range(40):
            stack.enter_context(client(port, opened=False))
        stalled.send(POLL[:-1])
        babbler.send(bytes(range(256)))
        flooder.send(POLL * 100)
        stray.send(bytes(9000))
        leaver.send(POLL)
        leaver.close()
        assert hung_up(babbler)
        assert hung_up(flooder)
        for good in (tcp, udp):
            good.send(POLL)
            assert good.recv(999) == ANSWER


def test_a_client_that_never_reads_is_dropped(monkeypatch):
    def listen(wanted, listen=address.listen):
        tcp, udp = listen(wanted)
        tcp.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)  # so that it need not send megabytes
        return tcp, udp

    def flood(connection):
        while True:
            connection.sendall(message(KEEP_ALIVE) * 1000)

    monkeypatch.setattr(address, "listen", listen)
    with bridge(ScriptedModem(reply_to)) as port, client(port) as good, client(port) as deaf:
        with pytest.raises(ConnectionError):
            flood(deaf)
        good.send(POLL)
        assert good.recv(999) == ANSWER


def test_the_sockets_are_served_while_the_loop_is_busy():
    started, release = threading.Event(), threading.Event()

    def respond(request):
        started.set()
        release.wait(2 * PATIENCE)
        return reply_to(request)

    with bridge(ScriptedModem(respond)) as port, client(port) as first:
        first.send(POLL)
        assert started.wait(PATIENCE)
        with client(port):
            release.set()
        assert first.recv(999) == ANSWER


def test_an_idle_connection_is_closed():
    now = 0
    with bridge(ScriptedModem(reply_to), clock=lambda: now) as port, client(port) as connection:
        now = 601
        assert connection.recv(999) == b""


def test_an_absent_device_is_reported_within_a_clients_usual_timeout():
    modem = ScriptedModem(in_turn(None))
    with bridge(modem) as port, hartip.HARTIPClient(HOST, port, timeout=PATIENCE) as connection:
        assert connection.send_command(1, unique_addr=bytes.fromhex("ba01000001")).response_code == 0x84
    assert modem.now < 3


def test_the_bridge_ends_when_its_modem_goes_away():
    def unplugged(request):
        raise PortError("gone")

    def use():
        with bridge(ScriptedModem(unplugged)) as port, client(port) as connection:
            connection.send(POLL)
            hung_up(connection)

    with pytest.raises(PortError, match="gone"):
        use()


@pytest.mark.parametrize("kind", [socket.SOCK_STREAM, socket.SOCK_DGRAM])
def test_a_port_in_use_is_refused(kind):
    with socket.socket(socket.AF_INET, kind) as other:
        other.bind((HOST, 0))
        with pytest.raises(UserError, match=r"in use.*--listen"):
            address.listen(address.Address(*other.getsockname()))


@pytest.mark.parametrize(
    ("listen", "wanted", "warned"),
    [
        (None, "127.0.0.1:5094", False),
        ("localhost:1", "127.0.0.1:1", False),
        ("[::1]:5094", "[::1]:5094", False),
        ("0.0.0.0:5094", "0.0.0.0:5094", True),
        ("[::]:5094", "[::]:5094", True),
        ("192.0.2.1:5094", "192.0.2.1:5094", True),
    ],
)
def test_it_listens_on_loopback_unless_told_otherwise_and_then_warns(monkeypatch, listen, wanted, warned):
    def refuse(asked):
        raise UserError(f"would bind {asked}")

    monkeypatch.setattr(address, "listen", refuse)
    result = CliRunner().invoke(main, ["hart-ip", "--modem", "loop://", *(["--listen", listen] if listen else [])])
    assert result.stderr.endswith(f"would bind {wanted}\n")
    assert ("no authentication" in result.stderr) == warned


@pytest.mark.parametrize(
    "text", ["", "5094", ":5094", "127.0.0.1", "127.0.0.1:65536", "1.2.3.999:1", "plant:1", "::1:1"]
)
def test_a_bad_address_is_refused(text):
    with pytest.raises(UserError, match=r"write it as 127\.0\.0\.1:5094"):
        address.parse(text)


def test_the_command_reaches_a_served_bench_through_its_serial_port(monkeypatch):
    monkeypatch.setenv("HEADTX_HART_PACE", "4")  # for a loaded machine
    with served() as (bench, _):
        modem = bench.stdout.readline().split()[1]
        command = [*HEADTX, "hart-ip", "--modem", modem, "--listen", f"{HOST}:0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            try:
                port = int(process.stdout.readline().removeprefix(f"hart-ip: {HOST}:"))
                with hartip.HARTIPClient(HOST, port, timeout=PATIENCE) as connection:
                    assert connection.read_unique_id().parsed.expanded_device_type == 0xFA01
            finally:
                process.send_signal(signal.SIGINT)
            assert (process.wait(), process.stderr.read()) == (0, "")

"""The bridge on real loopback sockets, with a loop in virtual time behind it."""

import socket
import struct
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from headtx_tools.hart.ip import address, server
from headtx_tools.hart.master import Master
from host_tests import kit
from host_tests.tools.hart.loops import BenchModem

HOST = "127.0.0.1"
PATIENCE = 60  # seconds; it only ends a test that has failed
INITIATE, CLOSE, KEEP_ALIVE, PASS_THROUGH = range(4)


def message(purpose, body=b"", sequence=1, kind=0, status=0, version=1):
    return struct.pack(">BBBBHH", version, kind, purpose, status, sequence, 8 + len(body)) + body


def response(purpose, body=b"", sequence=1, status=0):
    return message(purpose, body, sequence, kind=1, status=status)


def timer(ms, host=1):
    return struct.pack(">BI", host, ms)


@contextmanager
def bridge(modem, clock=time.monotonic):
    """Gives the port."""
    sockets = address.listen(address.Address(HOST, 0))
    port = sockets[0].getsockname()[1]
    stop = threading.Event()
    with ThreadPoolExecutor(1) as thread:
        serving = thread.submit(server.serve, Master(modem), sockets, stop.is_set, lambda text: None, clock)
        try:
            yield port
        finally:
            stop.set()
            serving.result()


@contextmanager
def bridged_bench(settings, world):
    """Gives the port, and a function that calls another with the session. A bench must stay in one thread."""
    with ThreadPoolExecutor(1) as home:

        def on_bench(function):
            return home.submit(function, session).result()

        class Modem(BenchModem):
            def send(self, data):
                on_bench(lambda _: BenchModem.send(self, data))

            def listen(self):
                return on_bench(lambda _: BenchModem.listen(self))

        session = home.submit(kit.session, settings, world).result()
        try:
            with bridge(Modem(session), clock=lambda: 0) as port:
                yield port, on_bench
            assert session.hardware.violations == []
        finally:
            on_bench(lambda _: session.close())


@contextmanager
def client(port, kind=socket.SOCK_STREAM, opened=True):
    with socket.socket(socket.AF_INET, kind) as connection:
        connection.settimeout(PATIENCE)
        connection.connect((HOST, port))
        if opened:
            connection.send(message(INITIATE, timer(600_000)))
            assert connection.recv(999) == response(INITIATE, timer(600_000))
        yield connection

"""Joins the sessions to their sockets, and to the master, which works in a thread so that the sockets never wait."""

import asyncio
import socket
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, cast

from headtx_tools.hart.frames import Frame
from headtx_tools.hart.ip.address import Address
from headtx_tools.hart.ip.sessions import Sessions
from headtx_tools.hart.master import Master, NoReply

_TICK_SECONDS = 0.1
_MAX_UNREAD_BYTES = 16_384  # of responses, beyond what the operating system holds
_TRIES = 3  # so that an absent device is reported within a client's usual 5 s


def serve(
    master: Master,
    sockets: tuple[socket.socket, socket.socket],
    stopped: Callable[[], bool],
    log: Callable[[str], None],
    clock: Callable[[], float] = time.monotonic,
) -> None:
    """Until stopped, or until the modem fails. Closes the sockets, TCP and UDP."""
    tcp, udp = sockets
    with tcp, udp, ThreadPoolExecutor(1) as worker:
        asyncio.run(_Bridge(master, Sessions(clock, log), worker).run(tcp, udp, stopped))


class _Bridge:
    def __init__(self, master: Master, sessions: Sessions, worker: ThreadPoolExecutor) -> None:
        self._master = master
        self._sessions = sessions
        self._worker = worker
        self._heard = asyncio.Event()

    async def run(self, tcp: socket.socket, udp: socket.socket, stopped: Callable[[], bool]) -> None:
        loop = asyncio.get_running_loop()
        server = await loop.create_server(lambda: _Connection(self._sessions, self._heard), sock=tcp)
        receiver = _Datagrams(self._sessions, self._heard, udp)
        datagrams, _ = await loop.create_datagram_endpoint(lambda: receiver, sock=udp)
        work = asyncio.create_task(self._work())
        try:
            while not stopped():
                if (await asyncio.wait([work], timeout=_TICK_SECONDS))[0]:
                    work.result()
                self._sessions.expire()
        finally:
            work.cancel()
            server.close()
            datagrams.abort()
            self._sessions.end_all()

    async def _work(self) -> None:
        loop = asyncio.get_running_loop()
        while True:
            await self._heard.wait()
            self._heard.clear()
            while job := self._sessions.next_job():
                self._sessions.finish(job, await loop.run_in_executor(self._worker, self._exchange, job.frame))

    def _exchange(self, request: Frame) -> Frame | None:
        try:
            return self._master.exchange(request, _TRIES)
        except NoReply:
            return None


class _Connection(asyncio.Protocol):
    def __init__(self, sessions: Sessions, heard: asyncio.Event) -> None:
        self._sessions = sessions
        self._heard = heard

    def __str__(self) -> str:
        return f"TCP {Address(*(self._transport.get_extra_info('peername') or ('?', 0))[:2])}"

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._transport.set_write_buffer_limits(_MAX_UNREAD_BYTES)
        self._sessions.connected(self)

    def data_received(self, data: bytes) -> None:
        self._sessions.stream(self, data)
        self._heard.set()

    def pause_writing(self) -> None:
        self._sessions.end(self, "it does not read its responses")

    def connection_lost(self, exc: Exception | None) -> None:
        self._sessions.end(self, "the connection was lost")

    def send(self, data: bytes) -> None:
        if not self._transport.is_closing():
            self._transport.write(data)

    def close(self) -> None:
        # Not close(), which would wait for ever for a client that does not read.
        self._transport.abort()


@dataclass(frozen=True)
class _Sender:
    address: tuple[Any, ...]
    udp: socket.socket

    def __str__(self) -> str:
        return f"UDP {Address(*self.address[:2])}"

    def send(self, data: bytes) -> None:
        # Not through the transport, which would queue without limit what UDP is free to lose.
        with suppress(OSError):
            self.udp.sendto(data, self.address)

    def close(self) -> None:
        """UDP has nothing to close."""


class _Datagrams(asyncio.DatagramProtocol):
    def __init__(self, sessions: Sessions, heard: asyncio.Event, udp: socket.socket) -> None:
        self._sessions = sessions
        self._heard = heard
        self._udp = udp

    def datagram_received(self, data: bytes, addr: tuple[Any, ...]) -> None:
        self._sessions.datagram(_Sender(addr, self._udp), data)
        self._heard.set()

"""Every rule about HART-IP sessions, with no sockets and no modem. Clients take turns at the loop, a frame each."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from headtx_tools.hart import frames
from headtx_tools.hart.frames import Frame, Kind
from headtx_tools.hart.ip import messages
from headtx_tools.hart.ip.messages import Malformed, Purpose, Request, Status

MAX_SESSIONS = 8
MAX_NEWCOMERS = 32  # TCP connections that have yet to open a session
NEWCOMER_SECONDS = 10.0
MAX_WAITING = 32  # unanswered requests of one session
MIN_IDLE_MS, MAX_IDLE_MS = 1000, 600_000
_HOST_TYPES = (0, 1)
# Communication errors. The first is what FieldComm Group's reference server reports when no device answers.
_NO_DEVICE, _CHECK_BYTE = 0x04, 0x08


class Peer(Protocol):
    """A TCP connection or a UDP address. Equal peers are the same client."""

    def send(self, data: bytes) -> None: ...

    def close(self) -> None: ...


@dataclass(eq=False)
class _Client:
    peer: Peer
    heard: float
    idle_seconds: float = NEWCOMER_SECONDS
    opening: Request | None = None  # None until it has a session
    stream: bytearray = field(default_factory=bytearray)
    waiting: deque[Request] = field(default_factory=deque)  # answered in order; the first is for the loop


@dataclass(frozen=True)
class Job:
    """A frame for the loop."""

    client: _Client
    frame: Frame


class Sessions:
    def __init__(self, clock: Callable[[], float], log: Callable[[str], None]) -> None:
        self._clock = clock
        self._log = log
        self._clients: dict[Peer, _Client] = {}
        self._jobs: deque[Job] = deque()

    def connected(self, peer: Peer) -> None:
        newcomers = [client for client in self._clients.values() if not client.opening]
        # The oldest makes room, so that connections that say nothing cannot keep others out.
        if len(newcomers) >= MAX_NEWCOMERS:
            self.end(newcomers[0].peer, "too many connections have no session")
        self._clients[peer] = _Client(peer, self._clock())

    def stream(self, peer: Peer, data: bytes) -> None:
        """Bytes from a TCP connection."""
        if client := self._clients.get(peer):
            client.stream += data
            try:
                while peer in self._clients and (request := messages.take(client.stream)):
                    self._hear(client, request)
            except Malformed as error:
                self.end(peer, str(error))

    def datagram(self, peer: Peer, data: bytes) -> None:
        try:
            request = messages.whole(data)
        except Malformed:
            return  # a stray datagram does not put the next one out of step
        client = self._clients.setdefault(peer, _Client(peer, self._clock()))
        if request == client.opening:  # its response was lost
            client.opening = None
        if request not in client.waiting:  # else an impatient repeat, which must not run twice
            self._hear(client, request)

    def next_job(self) -> Job | None:
        return self._jobs.popleft() if self._jobs else None

    def finish(self, job: Job, reply: Frame | None) -> None:
        client = job.client
        if client.waiting:  # else its session has ended meanwhile
            client.heard = self._clock()
            client.peer.send(client.waiting.popleft().response((reply or job.frame.failed(_NO_DEVICE)).encode()))
            self._answer(client)

    def expire(self) -> None:
        for client in list(self._clients.values()):
            if not client.waiting and self._clock() - client.heard > client.idle_seconds:
                self.end(client.peer, f"idle for {client.idle_seconds:g} s")

    def end(self, peer: Peer, why: str) -> None:
        if client := self._clients.pop(peer, None):
            client.waiting.clear()
            self._jobs = deque(job for job in self._jobs if job.client is not client)
            peer.close()
            if client.opening:
                self._log(f"{peer}: session ended: {why}")

    def end_all(self) -> None:
        for peer in list(self._clients):
            self.end(peer, "the bridge is stopping")

    def _hear(self, client: _Client, request: Request) -> None:
        client.heard = self._clock()
        if not client.opening:
            self._open(client, request)
        elif len(client.waiting) >= MAX_WAITING:
            self.end(client.peer, f"more than {MAX_WAITING} requests were waiting")
        else:
            client.waiting.append(request)
            if len(client.waiting) == 1:
                self._answer(client)

    def _open(self, client: _Client, request: Request) -> None:
        if request.purpose != Purpose.INITIATE:
            self.end(client.peer, "it has no session")
        elif refusal := self._refusal(request):
            client.peer.send(request.response(status=refusal))
            self.end(client.peer, "its session was refused")
        else:
            asked_ms = int.from_bytes(request.body[1:5])
            granted_ms = min(max(asked_ms or MAX_IDLE_MS, MIN_IDLE_MS), MAX_IDLE_MS)
            client.opening, client.idle_seconds = request, granted_ms / 1000
            self._log(f"{client.peer}: session opened")
            status = Status.GOOD if granted_ms == asked_ms else Status.TIME_ADJUSTED
            if request.version != messages.VERSION:
                status = Status.VERSION_UNSUPPORTED  # a warning, as from FieldComm Group's reference server
            client.peer.send(request.response(request.body[:1] + granted_ms.to_bytes(4), status))

    def _refusal(self, request: Request) -> Status | None:
        if len(request.body) < 5:
            return Status.TOO_SHORT
        if request.body[0] not in _HOST_TYPES:
            return Status.BAD_HOST_TYPE
        if sum(client.opening is not None for client in self._clients.values()) >= MAX_SESSIONS:
            return Status.NO_FREE_SESSION
        return None

    def _answer(self, client: _Client) -> None:
        """The client's waiting requests, as far as the first that needs the loop."""
        while client.waiting:
            request = client.waiting[0]
            body = b""
            if request.purpose == Purpose.PASS_THROUGH:
                try:
                    frame = frames.decode(request.body)
                except frames.WrongCheckByte as error:
                    body = error.frame.failed(_CHECK_BYTE).encode()
                except frames.FrameError as error:
                    return self.end(client.peer, str(error))
                else:
                    # On the loop, anything else would pass for a device's own words.
                    if frame.kind != Kind.REQUEST:
                        return self.end(client.peer, "the frame is not a request")
                    return self._jobs.append(Job(client, frame))
            client.waiting.popleft()
            status = Status.SESSION_EXISTS if request.purpose == Purpose.INITIATE else Status.GOOD
            client.peer.send(request.response(body, status))
            if request.purpose == Purpose.CLOSE:
                self.end(client.peer, "closed by the client")

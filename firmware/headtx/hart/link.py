"""The slave's side of the token-passing link: when a frame has been abandoned, and when a reply may start."""

from headtx.hart import tunnel
from headtx.hart.frames import REQUEST, Receiver
from headtx.hart.slave import Slave

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.device import Device
    from headtx.drivers.ad5700 import AD5700

# The standard's gap is 9 ms. This one spares a PC's jitter, and still ends before another master's turn at 73 ms.
_GAP_MS = 40
_REPLY_LIMIT_MS = 250
_LATE_MS = 110  # any later, and a save might not end in time
_RETRIES_MS = 3000
_POLL_MS = 9  # one character


class Link:
    def __init__(self, modem: "AD5700", device: "Device", clock: "Clock") -> None:
        self.busy = False  # a flash write now could make a reply late, or tear it
        self.punctual = False  # it is replying
        self._modem = modem
        self._clock = clock
        self._flash = device.flash
        self._slave = Slave(device, clock)
        self._receiver = Receiver()
        self._asking = self._hearing = self._sending = False
        self._reply: bytes | None = None
        self._saved: tuple[bytes, bytes | None] | None = None  # a request that wrote flash, and its unsent reply
        self._polled = self._heard = self._asked = self._saved_at = clock.now

    def service(self, quiet: bool) -> int:
        if not self._sending:
            self._listen()
            if self._asking:
                self._respond()
        wait_ms = self._modem.finish() if self._sending else 0
        self._sending = wait_ms > 0
        receiver = self._receiver
        self.punctual = self._sending or self._asking
        self.busy = self.punctual or (receiver.held > 0 and receiver.frame[0] & 0x7F == REQUEST)
        if self.punctual:
            return wait_ms or 1
        wait_ms = _POLL_MS if self._hearing else _GAP_MS
        masters = self._slave.masters
        if (masters[0].tunnel or masters[1].tunnel) and not self.busy:
            wait_ms = min(wait_ms, tunnel.work(self._slave, quiet))
            self.busy = self._slave.device.leaving is not None  # the reply to `restart` has yet to be fetched
        return wait_ms

    def _listen(self) -> None:
        clock, receiver = self._clock, self._receiver
        data = self._modem.receive()
        if data:
            # The pass may have begun long ago, and a gap must never be overestimated.
            clock.tick()
            self._hearing, self._heard = True, clock.now
            for byte in data:
                ended = receiver.feed(byte)
                if ended or receiver.held:
                    # The request may have ended at any time since the last look.
                    self._asking, self._asked, self._reply = (
                        ended and self._slave.is_asked(receiver),
                        self._polled,
                        None,
                    )
        elif self._hearing and clock.since(self._heard) >= _GAP_MS:
            self._hearing = False
            receiver.reset()
        if self._saved and clock.since(self._saved_at) > _RETRIES_MS:
            self._saved = None
        self._polled = clock.now

    def _respond(self) -> None:
        """A late reply would collide with the master's retry. If a slow save made it late, the retry gets it."""
        clock, receiver = self._clock, self._receiver
        if self._reply is None and clock.since(self._asked) < _REPLY_LIMIT_MS:
            request, writes = receiver.whole, self._flash.writes
            late = clock.since(self._asked) >= _LATE_MS
            repeated = self._saved and self._saved[0] == request
            self._reply = self._saved[1] if self._saved and repeated else self._slave.answer(receiver, late)
            clock.tick()
            if receiver.sound and not repeated:
                self._saved = (request, self._reply) if self._flash.writes != writes else None
                self._saved_at = clock.now
        if self._reply is None or clock.since(self._asked) >= _REPLY_LIMIT_MS:
            self._asking = False
        elif not self._modem.carrier():
            self._modem.send(self._reply)
            self._asking, self._sending = False, True
            if receiver.sound:
                self._saved = None
            receiver.reset()

"""The slave's side of the token-passing link: when a frame has been abandoned, and when a reply may start."""

from headtx.hart.frames import REQUEST, Receiver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.device import Device
    from headtx.drivers.ad5700 import AD5700
    from headtx.hart.slave import Slave

# The standard's gap is 9 ms. This one spares a PC's jitter, and still ends before another master's turn at 73 ms.
_GAP_MS = 40
_REPLY_LIMIT_MS = 250
_CARRIER_POLL_MS = 3
_IDLE_MS = 100


class Link:
    def __init__(self, modem: "AD5700", device: "Device", clock: "Clock") -> None:
        self.busy = False  # a flash write now could make a reply late, or tear it
        self._modem = modem
        self._device = device
        self._clock = clock
        self._receiver = Receiver()
        self._buffer = bytearray(32)
        self._slave: Slave | None = None
        self._reply: bytes | None = None  # while the master's carrier is still on
        self._hearing = self._sending = False
        self._heard = self._asked = clock.now

    def service(self, quiet: bool) -> int:
        modem, receiver = self._modem, self._receiver
        if not self._sending:
            count = modem.receive(self._buffer)
            if count:
                self._hear(count)
            elif self._hearing and self._clock.since(self._heard) >= _GAP_MS:
                self._hearing = False
                receiver.reset()
            if self._reply:
                if not modem.carrier():
                    modem.send(self._reply)
                    self._reply, self._sending = None, True
                elif self._clock.since(self._asked) < _REPLY_LIMIT_MS:
                    self.busy = True
                    return _CARRIER_POLL_MS
                else:
                    self._reply = None
        if self._sending:
            wait_ms = modem.finish()
            if wait_ms:
                self.busy = True
                return wait_ms
            self._sending = False
            receiver.reset()
        self.busy = receiver.held > 0 and receiver.frame[0] & 0x7F == REQUEST
        if self._slave and self._slave.tunnels and not self.busy:
            return self._slave.work(quiet)
        return _IDLE_MS

    def _hear(self, count: int) -> None:
        # The pass may have begun long ago, and a gap must never be overestimated.
        self._clock.tick()
        self._hearing, self._heard = True, self._clock.now
        receiver, buffer = self._receiver, self._buffer
        for index in range(count):
            if receiver.feed(buffer[index]):
                self._asked = self._heard
                self._reply = self._answer() if receiver.frame[0] & 0x7F == REQUEST else None

    def _answer(self) -> bytes | None:
        if self._slave is None:
            from headtx.hart.slave import Slave  # many loops never carry a request

            self._slave = Slave(self._device, self._clock)
        return self._slave.answer(self._receiver)

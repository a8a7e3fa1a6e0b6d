"""The real device and link, with no chips: a modem that is a pair of buffers, and a flash that is a dict."""

from types import SimpleNamespace

from headtx.device import Device, Identity
from headtx.hart.link import Link
from headtx.storage.envelope import StoreError
from headtx.transmitter import Transmitter


class Clock:
    now = 0

    def tick(self):
        pass

    def since(self, stamp):
        return self.now - stamp


class Flash:
    def __init__(self, files):
        self.files, self.writes, self.broken = dict(files), 0, False
        self.read = self.files.get

    def lines(self, name):
        return []

    def replace(self, name, data):
        if self.broken:
            raise StoreError("flash error 5")
        self.files[name] = data
        self.writes += 1


class Modem:
    def __init__(self):
        self.arrived, self.sent, self.carrier_on = bytearray(), bytearray(), False

    def carrier(self):
        return self.carrier_on

    def receive(self, buffer):
        taken = self.arrived[: len(buffer)]
        buffer[: len(taken)] = taken
        del self.arrived[: len(taken)]
        return len(taken)

    def send(self, frame):
        self.sent += frame

    def finish(self):
        return 0


class Unit:
    def __init__(self, files=()):
        self.clock, self.flash, self.modem = Clock(), Flash(files), Modem()
        self.jumper = False
        transmitter = Transmitter(SimpleNamespace(), None, self.clock)
        transmitter.scheduler.configure = lambda settings: None
        identity = Identity("pico", "e6613852831b4d2a", ("power", ""))
        self.device = Device(identity, transmitter, self.flash, self.clock, lambda: self.jumper)
        self.link = Link(self.modem, self.device, self.clock)

    def hear(self, data):
        self.modem.arrived += data
        while self.modem.arrived:
            self.link.service(False)

    def idle(self, ms):
        """Returns what has been sent since the last call."""
        for _ in range(ms // 5):
            self.clock.now += 5
            self.link.service(True)
            self.device.work()
        sent, self.modem.sent = bytes(self.modem.sent), bytearray()
        return sent

    def exchange(self, data):
        self.hear(data)
        return self.idle(70)

"""The real device and link, with no chips: a modem that is a pair of buffers, and a flash that is a dict."""

from types import SimpleNamespace

from headtx.device import Device, Identity
from headtx.hart.link import Link
from headtx.settings import record
from headtx.settings.values import Settings
from headtx.storage.envelope import StoreError
from headtx.storage.flash import Flash as RealFlash
from headtx.transmitter import Transmitter


class Clock:
    now = 0

    def tick(self):
        pass

    def since(self, stamp):
        return self.now - stamp


class Flash(RealFlash):
    def __init__(self, files, clock):
        self.files, self.writes, self.broken = {record.FILE: record.encode(Settings())} | dict(files), 0, False
        self.clock, self.write_ms = clock, 0
        self.read = self.files.get

    def lines(self, name, last_bytes=0):
        return []

    def count_lines(self, name):
        return 0

    def replace(self, name, *pieces):
        if self.broken:
            raise StoreError("flash error 5")
        self.files[name] = b"".join(pieces)
        self.writes += 1
        self.clock.now += self.write_ms


class Modem:
    def __init__(self):
        self.arrived, self.sent, self.carrier_on = bytearray(), bytearray(), False

    def carrier(self):
        return self.carrier_on

    def receive(self):
        taken, self.arrived = bytes(self.arrived), bytearray()
        return taken or None

    def send(self, frame):
        self.sent += frame

    def finish(self):
        return 0


class Unit:
    def __init__(self, files=()):
        self.clock, self.modem = Clock(), Modem()
        self.flash = Flash(files, self.clock)
        self.jumper = False
        transmitter = Transmitter(SimpleNamespace(), None, self.clock)
        transmitter.scheduler.configure = lambda settings: None
        identity = Identity("pico", "e6613852831b4d2a", ("power", ""))
        self.device = Device(identity, transmitter, self.flash, self.clock, lambda: self.jumper)
        self.link = Link(self.modem, self.device, self.clock)

    def hear(self, data):
        self.modem.arrived += data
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

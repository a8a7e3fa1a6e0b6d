"""What a command knows of whoever sent it."""

from headtx.device import Device


class Caller:
    def __init__(self, device: Device, remote: bool) -> None:
        self.device = device
        self.remote = remote  # over the loop, not the cable
        self.echo = False

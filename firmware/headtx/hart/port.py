"""Joins HART to the main loop. Many loops never carry a request, so the rest is loaded when the first byte comes."""

from headtx.drivers.ad5700 import AD5700

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.device import Device
    from headtx.hart.link import Link
    from headtx.runner import Accessory

_IDLE_MS = 40  # the shortest request lasts 64 ms


class Port:
    def __init__(self, modem: AD5700, device: "Device", clock: "Clock") -> None:
        self.busy = False  # a flash write now could make a reply late, or tear it
        self.punctual = True
        self._modem = modem
        self._device = device
        self._clock = clock
        self._link: Link | None = None
        # From the last: one in each pass of the main loop, while the UART keeps the request.
        self._unloaded = ["link", "slave", "reads", "variables", "status", "frames"]

    def service(self, quiet: bool) -> int:
        link = self._link
        if link:
            wait_ms = link.service(quiet)
            self.busy, self.punctual = link.busy, link.replying
            return wait_ms
        if not self._modem.waiting():
            return _IDLE_MS
        self.busy = True
        if self._unloaded:
            __import__("headtx.hart." + self._unloaded.pop())
        else:
            from headtx.hart.link import Link

            self._link = Link(self._modem, self._device, self._clock)
        return 0


def attach(device: "Device", clock: "Clock", pins: dict[str, int], uart: int) -> "list[Accessory]":
    return [Port(AD5700(uart, pins), device, clock)]

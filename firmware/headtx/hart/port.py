"""Joins HART to the main loop."""

from headtx.clock import Clock
from headtx.device import Device
from headtx.drivers.ad5700 import AD5700
from headtx.hart.link import Link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.accessory import Accessory


def attach(device: Device, clock: Clock, pins: dict[str, int], uart: int) -> "list[Accessory]":
    return [Link(AD5700(uart, pins), device, clock)]

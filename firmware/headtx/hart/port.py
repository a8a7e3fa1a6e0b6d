"""Joins this part to the main loop."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.device import Device
    from headtx.runner import Accessory


def attach(device: "Device", clock: "Clock", pins: dict[str, int], uart: int) -> "list[Accessory]":
    return []

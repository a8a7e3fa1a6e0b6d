"""Finds the devices on a loop, of any make, with universal commands that only read."""

import math
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from headtx_tools.hart.identity import Identity
from headtx_tools.hart.master import TRIES, Garbled, Master, Silence

_READ_PV, _READ_TAG, _READ_LONG_TAG = 1, 13, 20
_BENCH_PACE = 4.0  # assumed of a served bench until a reply has shown its pace
_UNITS = {32: "C", 33: "F", 34: "R", 35: "K", 36: "mV", 37: "ohm", 39: "mA", 57: "%", 58: "V"}
# The NE 107 letter, and the bits of the device status and of the extended status that mean it; the worst first.
_STATUSES = (("F", 0x80, 0x08), ("C", 0, 0x20), ("S", 0x01, 0x10), ("M", 0, 0x01))


@dataclass(frozen=True)
class Device:
    """A field that the device would not tell is None."""

    address: int
    identity: Identity
    tag: str | None
    pv: float | None
    unit: str | None
    status: str | None


@dataclass
class Findings:
    devices: list[Device] = field(default_factory=list)
    garbled: list[int] = field(default_factory=list)  # addresses where something answers, but never soundly


def scan(master: Master, addresses: Sequence[int], report: Callable[[int, Findings], None]) -> Findings:
    """`report` is told of each address before it is polled."""
    findings = Findings()
    if master.modem.simulated:
        master.pace = max(master.pace, _BENCH_PACE)

    def poll(address: int, tries: int) -> bool:
        report(address, findings)
        try:
            findings.devices.append(_describe(master, address, master.identify(address, tries)))
        except Garbled:
            findings.garbled.append(address)
        except Silence:
            return False
        return True

    # The first address gets a second try, in case the loop has only just been switched on.
    silent = [address for address in addresses if not poll(address, 2 if address == addresses[0] else 1)]
    late = {reply.device for reply in master.overdue}
    for address in silent:
        if bytes([address]) in late:
            poll(address, TRIES)
    findings.devices.sort(key=lambda device: device.address)
    return findings


def _describe(master: Master, address: int, identity: Identity) -> Device:
    def read(command: int, size: int) -> tuple[bytes, int]:
        """The data and the device status; no data on any doubt."""
        try:
            reply = master.command(identity.long_address, command)
        except (Garbled, Silence):
            return b"", 0
        return reply.data[:size] if reply.code == 0 and len(reply.data) >= size else b"", reply.status

    tag = read(_READ_LONG_TAG, 32)[0].decode("latin-1").rstrip("\0 ") if identity.revision >= 6 else ""
    tag = tag or _unpacked(read(_READ_TAG, 6)[0])
    data, device_status = read(_READ_PV, 5)
    if not data:
        return Device(address, identity, tag or None, None, None, None)
    units, value = struct.unpack(">Bf", data)
    letters = (letter for letter, bits, more in _STATUSES if device_status & bits or identity.extended_status & more)
    status = next(letters, "OK")
    # Some makes go on sending the last value when they have failed.
    pv = float(f"{value:.7g}") if math.isfinite(value) and status != "F" else None
    return Device(address, identity, tag or None, pv, _UNITS.get(units, f"(unit {units})"), status)


def _unpacked(data: bytes) -> str:
    """Packed ASCII. A tag that was never written may be all zeros, which would read as @."""
    number = int.from_bytes(data)
    codes = [number >> shift & 0x3F for shift in range(len(data) * 8 - 6, -1, -6)] if number else []
    return "".join(chr(code if code >= 0x20 else code + 0x40) for code in codes).rstrip()

"""Talk to a transmitter: over USB, through a HART modem, or on the bench. See docs/python.md."""

from headtx_tools.client.bench_link import BenchLink
from headtx_tools.client.discovery import connect, scan
from headtx_tools.client.transmitter import Transmitter, Value
from headtx_tools.transport.link import Link, PortError, Refused
from headtx_tools.transport.wire import Reply

__all__ = ["BenchLink", "Link", "PortError", "Refused", "Reply", "Transmitter", "Value", "connect", "scan"]

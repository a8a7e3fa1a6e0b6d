"""Talk to a transmitter, or a served bench, over a serial port."""

from headtx_tools.client.transmitter import PortError, Refused, Transmitter
from headtx_tools.client.wire import Reply

__all__ = ["PortError", "Refused", "Reply", "Transmitter"]

"""Where the bridge listens."""

import errno
import ipaddress
import os
import re
import socket
from contextlib import ExitStack
from dataclasses import dataclass

from headtx_tools.errors import UserError

DEFAULT = "127.0.0.1:5094"
_FORM = re.compile(r"(?:\[(?P<v6>[0-9A-Fa-f:.]{2,45})\]|(?P<v4>[0-9.]{7,15}|localhost)):(?P<port>[0-9]{1,5})")
_FREE_PORT_TRIES = 20
_REMEDIES = {
    errno.EADDRINUSE: "it is in use; stop the program that has it, or choose another port with --listen",
    errno.EADDRNOTAVAIL: "it is not an address of this computer; choose one that is with --listen",
    errno.EACCES: "permission denied; choose a port above 1023 with --listen",
}


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    @property
    def is_loopback(self) -> bool:
        return ipaddress.ip_address(self.host).is_loopback

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def parse(text: str) -> Address:
    """No name but `localhost`, so that the text alone says who can connect."""
    try:
        if (match := _FORM.fullmatch(text)) and int(match["port"]) <= 0xFFFF:
            host = match["v6"] or match["v4"].replace("localhost", "127.0.0.1")
            return Address(str(ipaddress.ip_address(host)), int(match["port"]))
    except ValueError:
        pass
    raise UserError(f"--listen: {text[:60]!r} is not an IP address and a port; write it as {DEFAULT} or [::1]:5094")


def listen(address: Address) -> tuple[socket.socket, socket.socket]:
    """A TCP and a UDP socket with the same port number. Port 0 is any that is free for both."""
    tries = 1 if address.port else _FREE_PORT_TRIES
    while True:
        try:
            return _bind(address)
        except OSError as error:
            tries -= 1
            if not tries or error.errno != errno.EADDRINUSE:
                remedy = _REMEDIES.get(error.errno or 0, f"{error.strerror}; check --listen")
                raise UserError(f"cannot listen on {address}: {remedy}") from None


def _bind(address: Address) -> tuple[socket.socket, socket.socket]:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    with ExitStack() as on_failure:
        tcp = on_failure.enter_context(socket.socket(family, socket.SOCK_STREAM))
        udp = on_failure.enter_context(socket.socket(family, socket.SOCK_DGRAM))
        if os.name == "posix":  # to start again at once; on Windows it would share the port instead
            tcp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        tcp.bind((address.host, address.port))
        udp.bind((address.host, tcp.getsockname()[1]))
        tcp.listen()
        on_failure.pop_all()
    return tcp, udp

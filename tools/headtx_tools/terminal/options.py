"""The options that every subcommand gets."""

from dataclasses import dataclass, replace

from headtx_tools.errors import UserError


@dataclass(frozen=True)
class Options:
    """What stands before the subcommand; `click.pass_obj` delivers it."""

    port: str | None = None
    json: bool = False
    modem: str | None = None  # a HART modem's port, which is then used instead of `port`
    address: int = 0
    ports: tuple[str, ...] = ()  # each --port that was typed

    def with_ports(self, ports: tuple[str, ...], command: str | None) -> "Options":
        if not ports:
            return self
        ports = tuple(dict.fromkeys(self.ports + ports))
        if "" in ports:  # an unset variable in a script must not come to mean whichever board is plugged in
            raise UserError("--port is empty; name a port, or leave the option out")
        if self.modem:
            raise UserError("--port and --modem are two ways to a transmitter; give one of them")
        if len(ports) > 1 and command != "apply":
            raise UserError("--port is given more than once, and only `apply` takes several; keep one")
        return replace(self, port=ports[0], ports=ports)

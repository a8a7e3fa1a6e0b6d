"""The console over the loop, in the device-specific commands 133 and 134. See docs/hart.md."""

import zlib

from headtx_tools.hart.frames import Frame
from headtx_tools.hart.master import Master, NoReply, Silence
from headtx_tools.hart.modem import Modem, SerialModem
from headtx_tools.hart.progress import Progress
from headtx_tools.transport import wire
from headtx_tools.transport.link import PortError
from headtx_tools.transport.wire import Reply

TIMEOUT = 10.0  # seconds that the transmitter may think
_STAGE, _RUN = 133, 134
_PIECE_BYTES = 253
_MAX_REPLY_BYTES = 100_000  # a quarter of an hour on the wire
_OUT_OF_STEP, _BUSY, _NOT_IMPLEMENTED = 9, 32, 64
_REFUSED_LINES = {2: "the line holds a control character", 3: "the line is too long"}
_UNCERTAIN = "The command may or may not have taken effect"


class HartLink:
    """A `Link` to the transmitter at one poll address. It stays with that one if the address is changed."""

    slow = True

    def __init__(self, modem: str | Modem, address: int) -> None:
        self._master = Master(SerialModem(modem) if isinstance(modem, str) else modem)
        self.name = f"address {address} on {self._master.modem.name}"
        try:
            self._device = self._find(address)
        except BaseException:
            self.close()
            raise

    def ask(self, line: str, timeout: float | None = None) -> Reply:
        """One console line in, its reply out, refusals included. `timeout` leaves out the time on the wire."""
        data = line.encode()
        if not data.strip():
            return {"ok": False, "error": "the line is blank"}
        with Progress() as progress:
            if refusal := self._stage(data, progress):
                return {"ok": False, "error": refusal}
            try:
                text = self._fetch(zlib.crc32(data), timeout or TIMEOUT, progress)
            except NoReply as error:
                raise PortError(f"{error}. {_UNCERTAIN}") from None
        reply = wire.parse_reply(text)
        if reply is None:
            raise PortError(f"the reply from {self.name} is damaged; check the loop for noise. {_UNCERTAIN}")
        return reply

    def monotonic(self) -> float:
        return self._master.modem.monotonic()

    def sleep(self, seconds: float, /) -> None:
        self._master.idle(seconds)

    def close(self) -> None:
        self._master.close()

    def _find(self, address: int) -> bytes:
        try:
            identity = self._master.identify(address)
        except Silence:
            raise PortError(
                f"nothing answers at {self.name}; check the loop's power and the modem's clips, "
                "or look for the address with `headtx hart scan`"
            ) from None
        # To another maker's device, 133 and 134 could mean anything.
        if not identity.is_headtx:
            raise PortError(
                f"the device at {self.name} is not a headtx transmitter (its type is {identity.device_type:#06x}); "
                "choose another with --address"
            )
        return identity.long_address

    def _stage(self, data: bytes, progress: Progress) -> str | None:
        """Why the line is refused, if it is."""
        for offset in range(0, len(data), _PIECE_BYTES):
            if len(data) > _PIECE_BYTES:
                progress.show(f"HART: sent {offset} of {len(data)} bytes")
            piece = data[offset : offset + _PIECE_BYTES]
            reply = self._master.command(self._device, _STAGE, offset.to_bytes(2) + piece)
            if reply.code in _REFUSED_LINES:
                return _REFUSED_LINES[reply.code]
            if reply.code:
                raise PortError(f"{self._trouble(reply)}. Nothing was changed")
        return None

    def _fetch(self, crc: int, timeout: float, progress: Progress) -> bytes:
        text = last = b""
        while len(text) <= _MAX_REPLY_BYTES:
            request = crc.to_bytes(4) + len(text).to_bytes(3)
            piece = self._piece(request, timeout)
            if piece == last:  # it does not carry its offset, so this may be a late copy of the last one
                piece = self._piece(request, timeout)
            text += piece[1:]
            if not piece[0]:
                return text
            last = piece
            progress.show(f"HART: received {len(text)} bytes")
        raise PortError(f"the reply from {self.name} is over {_MAX_REPLY_BYTES} bytes; use USB for this command")

    def _piece(self, request: bytes, timeout: float) -> bytes:
        """Whether more follows, and then text."""
        start = self.monotonic()
        while True:
            try:
                reply = self._master.command(self._device, _RUN, request)
            except NoReply:
                if self.monotonic() > start + timeout * self._master.pace:
                    raise
                continue
            if reply.code == 0 and (len(reply.data) > 1 or reply.data == b"\0"):
                return reply.data
            if reply.code != _BUSY:
                raise PortError(f"{self._trouble(reply)}. {_UNCERTAIN}")
            if self.monotonic() > start + timeout * self._master.pace:
                raise PortError(f"{self.name} is still busy after {timeout:g} s; try again. {_UNCERTAIN}")

    def _trouble(self, reply: Frame) -> str:
        if reply.code == _OUT_OF_STEP:
            return f"{self.name} has lost the line: it restarted, or another program is talking to it; try again"
        if reply.code == _NOT_IMPLEMENTED:
            return f"{self.name} has no console over HART; upgrade its firmware over USB"
        return f"{self.name} answers command {reply.command} with response code {reply.code} and no data; try again"

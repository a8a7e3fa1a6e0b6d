"""A HART master that sends command 3 again as soon as each reply has ended."""

from functools import reduce
from operator import xor

from studies.performance.forks import NotMeasuredError
from studies.performance.subject import Subject

_STEP_S = 0.01  # also the turn-round after a reply: about one character
_PATIENCE_S = 1.5
_PREAMBLES = b"\xff" * 5
_LONG = _PRIMARY = 0x80
_REQUEST = 0x02


class Master:
    def __init__(self, subject: Subject) -> None:
        self.replies = 0
        self._subject = subject
        self._heard = b""
        self._sent_at = 0.0
        self._send(bytes((_REQUEST, _PRIMARY, 0, 0)))
        while (identity := self._step()) is None:
            pass
        address = bytes((_PRIMARY | identity[1] & 0x3F, identity[2])) + identity[9:12]
        self._poll = bytes((_LONG | _REQUEST, *address, 3, 0))
        self._send(self._poll)

    def poll_for(self, seconds: float) -> None:
        end = self._subject.now + seconds
        while self._subject.now < end:
            if self._step() is not None:
                self.replies += 1
                self._send(self._poll)

    def _send(self, frame: bytes) -> None:
        self._subject.wait(_STEP_S)
        self._subject.session.hart_receive()
        self._heard = b""
        self._sent_at = self._subject.session.hart_send(_PREAMBLES + frame + bytes((reduce(xor, frame),)))

    def _step(self) -> bytes | None:
        """The reply's data, once it is whole."""
        self._subject.wait(_STEP_S)
        self._heard += bytes(byte for _, byte in self._subject.session.hart_receive())
        frame = self._heard.partition(_PREAMBLES[:2])[2].lstrip(b"\xff")
        count_at = 7 if frame and frame[0] & _LONG else 3
        if len(frame) <= count_at or len(frame) < count_at + frame[count_at] + 2:
            if self._subject.now > self._sent_at + _PATIENCE_S:
                raise NotMeasuredError("a HART request got no whole reply")
            return None
        frame = frame[: count_at + frame[count_at] + 2]
        if reduce(xor, frame) or frame[count_at + 1]:
            raise NotMeasuredError(f"a bad HART reply: {frame.hex()}")
        return frame[count_at + 3 : -1]

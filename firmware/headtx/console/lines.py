"""Bytes to lines, with the little editing that a person at a terminal needs."""

MAX_LINE = 8192  # room for every setting, with two full tables

_CTRL_C = 0x03
_BACKSPACE = 0x08
_TAB = 0x09
_LF = 0x0A
_CR = 0x0D
_CTRL_U = 0x15
_SPACE = 0x20
_DELETE = 0x7F


class LineError(ValueError):
    pass


class LineEditor:
    def __init__(self) -> None:
        self._line = bytearray()
        self._problem = ""
        self._cancelled = False
        self._after_cr = False
        self.shown = b""  # what a terminal should show for the last byte

    @property
    def unfinished(self) -> bool:
        return bool(self._line or self._problem)

    def clear(self) -> None:
        self._line, self._problem, self._cancelled = bytearray(), "", False

    def spoil(self, why: str) -> None:
        """The line will end in this error."""
        self._problem = self._problem or why

    def feed(self, byte: int, echo: bool) -> bytes | None:
        """A finished line that is not blank, or LineError for a spoilt one."""
        after_cr, self._after_cr = self._after_cr, byte == _CR
        self.shown = b""
        if byte in (_CR, _LF):
            if after_cr and byte == _LF:
                return None
            self.shown = b"\r\n"
            return self._finish()
        if byte in (_CTRL_C, _CTRL_U):
            self.shown = b"\r\n" if self.unfinished else b""
            self.clear()
            self._cancelled = True
        elif byte in (_BACKSPACE, _DELETE):
            self._erase()
        elif byte < _SPACE and byte != _TAB:
            self.spoil("the line holds control characters; type plain text")
        elif len(self._line) == MAX_LINE:
            self.spoil(f"the line is too long; use at most {MAX_LINE} bytes")
        else:
            self._line.append(max(byte, _SPACE))
            if echo:
                self.shown = bytes((max(byte, _SPACE),))
        return None

    def _erase(self) -> None:
        at = len(self._line) - 1
        # A letter may be several bytes of UTF-8.
        while at > 0 and self._line[at] & 0xC0 == 0x80:
            at -= 1
        if at >= 0:
            self._line[at:] = b""
            self.shown = b"\b \b"

    def _finish(self) -> bytes | None:
        line, problem, cancelled = bytes(self._line).strip(), self._problem, self._cancelled
        self.clear()
        if problem:
            raise LineError(problem)
        if cancelled and not line:
            raise LineError("the line was cancelled; `help` lists the commands")
        try:
            line.decode()
        except UnicodeError:
            raise LineError("the line is not UTF-8 text")
        return line or None

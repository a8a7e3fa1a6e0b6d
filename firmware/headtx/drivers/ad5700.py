"""Analog Devices AD5700, a half-duplex HART modem. It has no registers: a UART, RTS and carrier detect are all."""

from time import sleep_ms, sleep_us, ticks_add, ticks_diff, ticks_us

from machine import UART, Pin
from micropython import const

_CHARACTER_US = const(9167)  # 11 bits at 1200 baud
_CARRIER_START_US = const(400)
_LAST_MS = const(8)  # are waited out: the carrier must end within 4 ms, and a pass of the main loop may take longer
_STUCK_MS = const(300)  # a UART that never finishes must not jam the loop with our carrier
_BUFFER_BYTES = const(256)  # holds the longest reply, so that `send` never waits


class AD5700:
    def __init__(self, uart: int, pins: dict[str, int]) -> None:
        self._rts = Pin(pins["hart_rts"], Pin.OUT, value=1)  # low transmits
        self.carrier = Pin(pins["hart_cd"], Pin.IN)
        tx, rx = Pin(pins["hart_tx"]), Pin(pins["hart_rx"])
        self._uart = UART(uart, 1200, bits=8, parity=1, stop=1, tx=tx, rx=rx, txbuf=_BUFFER_BYTES)
        self.waiting = self._uart.any
        self._sent_at = ticks_us()

    def receive(self) -> bytes | None:
        # Asking for more than has arrived would wait for it.
        count = self.waiting()
        return self._uart.read(count) if count else None

    def send(self, frame: bytes) -> None:
        """Call `finish` until it returns 0."""
        self._rts(0)
        sleep_us(_CARRIER_START_US)
        self._uart.write(frame)
        self._sent_at = ticks_add(ticks_us(), len(frame) * _CHARACTER_US)

    def finish(self) -> int:
        """Milliseconds until the next call; 0 when the frame has gone and the modem is listening again."""
        left_ms = (ticks_diff(self._sent_at, ticks_us()) + 999) // 1000
        if left_ms > _LAST_MS:
            return left_ms - _LAST_MS
        if left_ms > 0:
            sleep_ms(left_ms)
        # Both the time and this, since some ports call the UART done while its last character is still leaving.
        if left_ms > -_STUCK_MS and not self._uart.txdone():
            return 1
        self._rts(1)
        self.receive()  # our own echo
        return 0

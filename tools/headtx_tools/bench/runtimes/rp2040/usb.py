"""The PC at the other end of the USB cable, with the serial port open."""

from collections.abc import Callable
from typing import Any, Literal

from rp2040py.usb.cdc import USBCDC

from headtx_tools.bench.runtimes.rp2040.cpu import Cpu

State = Literal["reading", "stalled", "unplugged"]

_DATA_ENDPOINT = 2
_DATA_IN_CONTROL = 0x90  # that endpoint's buffer control word, towards the host
_AVAILABLE = 1 << 10
_SOF_RD, _INTE = 0x48, 0x90
_DEV_SOF = 1 << 17
_FRAME_NS = 1e6


class UsbHost:
    def __init__(self, cpu: Cpu) -> None:
        self._state: State = "reading"
        self._received = bytearray()
        self._to_send = bytearray()
        self._room = 0  # of the packet that the device is waiting for
        self._held: int | None = None  # the control word of a packet that nobody fetches
        self._enabled = False

        usb = self._usb = cpu.rp2040.usb_ctrl
        USBCDC(usb).on_serial_data = self._on_data
        self._stock_read, usb.on_endpoint_read = usb.on_endpoint_read, self._on_read
        self._stock_forget, usb.on_reset = usb.on_reset, self._on_chip_reset
        self._enumerate, usb.on_reset_received = usb.on_reset_received, self._on_bus_reset
        self._stock_updated, usb.dpram_updated = usb.dpram_updated, self._on_buffer_control
        usb.on_usb_enabled = self._on_enabled
        _Frames(cpu, lambda: self._state != "unplugged")

    def send(self, data: bytes) -> None:
        if self._state != "unplugged":
            self._to_send += data
            self._feed()

    def receive(self) -> bytes:
        data = bytes(self._received)
        self._received.clear()
        return data

    def set_state(self, state: State) -> None:
        was, self._state = self._state, state
        if (was == "unplugged") != (state == "unplugged"):
            # The emulator cannot suspend the bus. A reset that no enumeration follows closes the port just as well.
            self._forget_device()
            if self._enabled:
                self._usb.reset_device()
        elif state == "reading" and self._held is not None:
            held, self._held = self._held, None
            self._stock_updated(_DATA_IN_CONTROL, held)

    def _forget_device(self) -> None:
        self._to_send.clear()
        self._room = 0
        self._held = None
        self._stock_forget()

    def _on_chip_reset(self) -> None:
        self._enabled = False
        self._forget_device()

    def _on_enabled(self) -> None:
        self._enabled = True
        if self._state != "unplugged":
            self._usb.reset_device()

    def _on_bus_reset(self) -> None:
        self._room = 0
        self._held = None
        if self._state != "unplugged":
            self._enumerate()

    def _on_data(self, data: bytes | bytearray) -> None:
        self._received += data

    def _on_buffer_control(self, offset: int, value: int) -> None:
        if self._state != "reading" and offset == _DATA_IN_CONTROL and value & _AVAILABLE:
            self._held = value
        else:
            self._stock_updated(offset, value)

    def _on_read(self, endpoint: int, size: int) -> None:
        # The stock host answers at once with an empty packet, so the CPU would never sleep.
        if endpoint == _DATA_ENDPOINT:
            self._room = size
            self._feed()
        else:
            self._stock_read(endpoint, size)

    def _feed(self) -> None:
        if self._room and self._to_send:
            packet = bytes(self._to_send[: self._room])
            del self._to_send[: self._room]
            self._room = 0
            self._usb.endpoint_read_done(_DATA_ENDPOINT, packet)


class _Frames:
    """The start-of-frame interrupt, which the emulator lacks.

    MicroPython counts frames before it sends what was printed while the port was closed; without them, a buffer that
    filled up then would stay full. They come only while the device asks for them, so that the emulator can idle.
    """

    def __init__(self, cpu: Cpu, plugged: Callable[[], bool]) -> None:
        self._clock = cpu.clock
        self._plugged = plugged
        self._next = cpu.clock.create_alarm(self._on_frame)
        self._usb = usb = cpu.rp2040.usb_ctrl
        self._stock_read, usb.read_uint32 = usb.read_uint32, self._read
        self._stock_write, usb.write_uint32 = usb.write_uint32, self._write

    def _on_frame(self) -> None:
        if self._stock_read(_INTE) & _DEV_SOF:
            self._next.schedule(_FRAME_NS)
            if self._plugged():
                self._usb._int_raw |= _DEV_SOF
                self._usb.check_interrupts()

    def _read(self, offset: int) -> Any:
        if offset == _SOF_RD:
            self._usb._int_raw &= ~_DEV_SOF
            self._usb.check_interrupts()
        return self._stock_read(offset)

    def _write(self, offset: int, value: int) -> None:
        self._stock_write(offset, value)
        if offset == _INTE and value & _DEV_SOF:
            self._next.schedule(_FRAME_NS - self._clock.nanos % _FRAME_NS)

import os
import termios
from contextlib import closing

import pytest
import serial
from serial.urlhandler import protocol_loop

from headtx_tools.bench.serve import Port
from headtx_tools.client import PortError
from headtx_tools.hart import modem as module
from headtx_tools.hart.modem import SerialModem
from host_tests.tools.served import eventually


class Adapter(protocol_loop.Serial):
    """A port with RTS, which claims at once that all is sent. It is the clock too."""

    def __init__(self, *arguments, **options):
        self.now, self.events = 0.0, []
        super().__init__(*arguments, **options)

    def _update_rts_state(self):
        self.events.append((self.now, self.rts))

    def write(self, data):
        self.events.append((self.now, data))

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


def test_it_is_1200_8o1_and_holds_rts_from_before_the_first_bit_until_just_after_the_last(monkeypatch):
    adapter = Adapter()

    def for_url(url, baud, **options):
        adapter.port, adapter.baudrate = "loop://", baud
        return adapter

    monkeypatch.setattr(serial, "serial_for_url", for_url)
    monkeypatch.setattr(module, "time", adapter)
    with closing(SerialModem("COM3")) as modem:
        assert (adapter.baudrate, adapter.bytesize, adapter.parity, adapter.stopbits) == (1200, 8, "O", 1)
        assert not any(what for _, what in adapter.events)
        adapter.events.clear()
        modem.send(bytes(120))
    assert [what for _, what in adapter.events] == [True, bytes(120), False]
    assert 1.1 <= adapter.events[-1][0] <= 1.1 + 5 / 1200


def test_a_pseudo_terminal_works_again_and_again_and_drops_bytes_of_wrong_parity():
    with closing(Port()) as port:
        for _ in range(3):
            with closing(SerialModem(port.name)) as modem:
                modem.send(b"\xff\r\n")
                assert eventually(lambda: port.read(9)) == b"\xff\r\n"
                port.write(b"\x13")
                assert eventually(modem.listen) == b"\x13"
                with open(os.open(port.name, os.O_RDONLY | os.O_NOCTTY)) as same:
                    flags = termios.tcgetattr(same)[0]
                assert flags & termios.INPCK
                assert flags & termios.IGNPAR


def test_a_missing_busy_or_unplugged_modem_is_named(tmp_path):
    with pytest.raises(PortError, match="no such port; plug the modem in"):
        SerialModem(str(tmp_path / "ttyUSB9"))
    with closing(Port()) as port:
        modem = SerialModem(port.name)
        with pytest.raises(PortError, match="busy"):
            SerialModem(port.name)
    with closing(modem), pytest.raises(PortError, match="went away"):
        modem.listen()

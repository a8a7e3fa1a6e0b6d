"""`machine.UART`, the AD5700 and the line, as small programs see them. The emulator runs MicroPython's own driver."""

import pytest

from headtx_tools.bench.multidrop import Multidrop, addressed, summed
from host_tests.tools.bench.programs import ECHO, READY, RUNTIMES, modem, offences, plan, printed, running, sources

CHARACTER = 11 / 1200
BIT = 1 / 1200
ESP32 = {"block": 2, "pins": "tx=Pin(27), rx=Pin(36)", "rts": 14, "cd": 34}


def heard(session):
    return bytes(value for _, value in session.hart_receive())


@pytest.mark.parametrize(
    ("runtime", "board"),
    [
        ("cpython", "pico"),
        ("micropython", "pico"),
        ("cpython", "esp32"),
        pytest.param("rp2040", "pico", marks=pytest.mark.rp2040),
    ],
)
def test_a_message_longer_than_the_fifo_comes_back_with_wire_timing(runtime, board):
    message = bytes(range(216, 256))
    with running(modem(**ESP32) if board == "esp32" else modem(), ECHO, runtime=runtime, board=board) as session:
        session.run_until(READY)
        end = session.hart_send(message)
        assert end == pytest.approx(READY + 40 * CHARACTER)
        session.run_until(1.2)
        times, values = zip(*session.hart_receive(), strict=True)
        assert bytes(values) == message
        assert end + 7 * BIT < times[0] - CHARACTER < end + 7 * BIT + 0.012  # CD drops 7 bits after the last stop bit
        assert [t - times[0] for t in times] == pytest.approx([n * CHARACTER for n in range(40)], abs=1e-5)
        assert session.hart_receive() == []
        assert offences(session) == []


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_reads_wait_as_the_rp2_port_does(runtime):
    program = """
        while uart.any() < 6:
            time.sleep_ms(20)
        buffer = bytearray(4)
        timed(lambda: uart.read(2))
        timed(lambda: uart.readinto(buffer, 1))
        timed(lambda: uart.read())
        timed(lambda: uart.read(1))
        timed(lambda: uart.readinto(buffer))
        timed(lambda: uart.read(0))
        print(bytes(buffer[:1]))
    """
    with running(modem(), program, runtime=runtime) as session:
        session.run_until(READY)
        session.hart_send(b"abcdef")
        words = printed(session, 0.5)
    assert words[::2] == ["b'ab'", "1", "b'def'", "None", "None", "b''", "b'c'"]
    exact, into, everything, *empty = map(float, words[1::2])
    assert max(exact, into) < 0.3
    assert 12 <= everything <= 13.3
    assert max(empty) < 1.2


def test_an_esp32_does_not_wait_between_characters():
    with running(modem(**ESP32), "time.sleep_ms(100); timed(lambda: uart.read(9))", board="esp32") as session:
        session.run_until(READY)
        session.hart_send(b"abcdefghi")
        data, ms = printed(session, 0.5)
    assert (data, float(ms) < 0.1) == ("b'abcde'", True)


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_a_full_buffer_loses_input_and_holds_up_output(runtime):
    program = """
        time.sleep_ms(1200)
        print(uart.any(), uart.read().hex())
        rts(0)
        timed(lambda: uart.write(bytes(70)))
        time.sleep_ms(700)
        print(uart.write(bytes(65)), uart.write(b"x"))
    """
    with running(modem(more="rxbuf=32, txbuf=32"), program, runtime=runtime) as session:
        session.run_until(READY)
        session.hart_send(bytes(range(80)))
        waiting, data, written, ms, *later = printed(session, 3)
        assert (waiting, data) == ("32", bytes(range(64)).hex())  # the buffer, and then the FIFO
        assert (written, later, heard(session)) == ("70", ["65", "None"], bytes(135))
        assert 5 * 9.1 < float(ms) < 5 * 13.5  # those two and the shift register hold 65


def test_an_esp32_waits_for_room_and_flush_for_the_last_stop_bit():
    program = "rts(0); timed(lambda: uart.write(bytes(500))); uart.flush(); rts(1)"
    with running(modem(**ESP32), program, board="esp32") as session:
        written, ms = printed(session, 5)
        assert (written, heard(session), offences(session)) == ("500", bytes(500), [])
        assert float(ms) > 1000


@pytest.mark.parametrize(
    ("program", "arrives", "offence"),
    [
        ("uart.write(b'abc')", b"", "written with RTS high"),
        ("rts(0); uart.write(b'abc'); time.sleep_us(27_300); rts(1)", b"ab", "before the last stop bit"),
        ("rts(0); time.sleep_ms(5); send(b'abc')", b"abc", "before the first byte"),
        ("rts(0); uart.write(b'abc'); uart.flush(); time.sleep_ms(5); rts(1)", b"abc", "nothing to send"),
        ("rts(0); uart.write(b'a'); time.sleep_ms(19); send(b'bc')", b"abc", "a gap"),
        ("Pin(0, Pin.OUT); rts(0); uart.write(b'abc')", b"", "sends on GPIO None"),
    ],
)
def test_wrong_keying_is_a_violation(program, arrives, offence):
    with running(modem(), program) as session:
        session.run_until(0.5)
        assert heard(session) == arrives
        (only,) = offences(session)
        assert offence in only


@pytest.mark.parametrize(
    ("runtime", "form", "shown"),
    [
        ("cpython", "1200", "1200 baud 8N1"),
        ("cpython", "1200, 8, 0", "1200 baud 8E1"),
        ("cpython", "1250, parity=1", "1250 baud 8O1"),
        pytest.param("rp2040", "1200, 7, 0, 2", "1200 baud 7E2", marks=pytest.mark.rp2040),
    ],
)
def test_wrong_settings_garble_both_ways(runtime, form, shown):
    with running(
        modem(form), "time.sleep_ms(400); print(uart.read(3).hex()); send(b'abc')", runtime=runtime
    ) as session:
        session.run_until(READY)
        session.hart_send(b"abc")
        for garbled in (bytes.fromhex(printed(session, 0.8)[0]), heard(session)):
            assert all(got != sent for got, sent in zip(garbled, b"abc", strict=True))
        assert f"AD5700: the UART is set to {shown}; HART is 1200 8O1" in offences(session)


def test_a_uart_on_other_pins_hears_nothing():
    with running(modem(pins="tx=Pin(0), rx=Pin(29)"), "time.sleep_ms(200); print(uart.any())") as session:
        session.run_until(READY)
        session.hart_send(b"abc")
        assert printed(session, 0.5) == ["0"]
        assert offences(session) == ["AD5700: the UART listens on GPIO 29; the board has RXD on 1"]


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_constructor_refuses_what_the_chip_cannot_do(runtime):
    program = """
        for block, options in ((2, {}), (0, {"tx": Pin(4)}), (1, {"rx": Pin(1)}), (0, {"rxbuf": 40000})):
            try:
                machine.UART(block, 1200, **options)
            except ValueError as error:
                print(error)
    """
    with running(program, runtime=runtime) as session:
        assert " ".join(printed(session, READY)) == "UART(2) doesn't exist bad TX pin bad RX pin rxbuf too large"


def test_a_modem_that_sends_is_deaf_and_must_not_start_over_a_carrier():
    with running(modem(), "time.sleep_ms(70); send(b'xy'); time.sleep_ms(100); print(uart.read())") as session:
        session.run_until(READY)
        session.hart_send(b"abcdefg")  # the program sends from 20 to 39 ms into it
        assert printed(session, 0.6) == ["b'abfg'"]
        assert heard(session) == b""
        assert offences(session) == ["AD5700: RTS fell while another station was sending; wait for CD to drop"]


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("how", ["power", "watchdog"])
def test_a_reset_drops_the_carrier_and_what_was_queued(runtime, how):
    program = """
        time.sleep_ms(20)
        print(uart.any())
        time.sleep_ms(300)
        machine.WDT(timeout=50)
        rts(0)
        uart.write(bytes(range(30)))
    """
    with running(modem(), program, runtime=runtime) as session:
        session.run_until(0.2 if runtime == "rp2040" else 0.4)
        session.hart_send(b"old")
        while not (first := heard(session)):
            session.runtime.run_until(session.runtime.now + 0.005)
        if how == "power":
            session.apply({"power": "cycle"})
        session.runtime.run_until(session.runtime.now + 0.2)
        assert first + heard(session) == bytes(range(1 if how == "power" else 5))
        while not (first := heard(session)):
            session.runtime.run_until(session.runtime.now + 0.005)
        assert first == b"\x00"
        assert session.runtime.receive().split()[-1] == b"0"
        assert offences(session) == []


def test_real_parts_follow_some_messages_with_a_stray_byte():
    with running(modem(), "time.sleep_ms(2200); print(uart.read().hex())", ideal=False) as session:
        for n in range(20):
            session.run_until(READY + n / 10)
            session.hart_send(b"\x01\x02")
        _, *strays = bytes.fromhex(printed(session, 2.5)[0]).split(b"\x01\x02")
    assert len(strays) == 20
    assert {len(stray) for stray in strays} == {0, 1}


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_transmitters_on_one_loop_hear_each_other_and_differ_in_their_ids(runtime):
    program = """
        own, seen = machine.unique_id(), b""
        while True:
            time.sleep_ms(10)
            seen += uart.read(uart.any())
            if seen and not cd():
                if seen == own[:1] or seen[:1] == b"\\xe6" and len(seen) == 8:
                    send(own)
                seen = b""
    """
    with Multidrop([plan()] * 2, runtime, sources=sources(modem(), program)) as loop:
        loop.run_until(READY)
        loop.hart_send(b"\xe6")  # calls the first, whose answer calls the second
        loop.run_until(0.6)
        assert heard(loop).hex() == "e6613852831b4d2a" + "6b86b273ff34fce1"  # the second is from SHA-256 of "1"


def test_two_that_answer_at_once_garble_each_other():
    with Multidrop([plan()] * 2, sources=sources(modem(), ECHO)) as loop:
        loop.run_until(READY)
        loop.hart_send(b"abcdef")
        loop.run_until(0.6)
        assert all(got != sent for got, sent in zip(heard(loop), b"abcdef", strict=True))


def test_the_loop_carries_the_sum_of_the_fixed_currents():
    with Multidrop(addressed(plan({"usb": "reading", "sensor1.celsius": 50}), 3)) as loop:
        loop.run_until(1.5)
        addresses = [session.ask("get hart.address")["settings"]["hart.address"] for session in loop.sessions]
        assert addresses == [1, 2, 3]
        assert {session.runtime.now for session in loop.sessions} == {loop.now}
        assert loop.trace()[-1][1] == pytest.approx(12, abs=0.005)


def test_traces_add_up_in_time_order():
    assert summed([[(0, 4), (2, 5)], [(0, 3), (1, 4), (3, 22)]]) == [(0, 7), (1, 8), (2, 9), (3, 27)]

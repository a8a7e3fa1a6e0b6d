import pytest

ECHO = """
    micropython.kbd_intr(-1)
    poller, byte = select.poll(), bytearray(1)
    poller.register(sys.stdin, select.POLLIN)
    while True:
        for stream, events in poller.ipoll(100):
            stream.buffer.readinto(byte)
            sys.stdout.buffer.write(byte)
"""

POLITE_WRITER = """
    poller = select.poll()
    poller.register(sys.stdout, select.POLLOUT)
    count = 0
    while count < 300 and poller.poll(0):
        sys.stdout.buffer.write(bytes([count % 256]))
        count += 1
    with open("count", "w") as file:
        file.write(str(count))
    time.sleep_ms(9999)
"""


@pytest.mark.parametrize("port", ["rp2", "esp32"])
def test_bytes_typed_before_the_start_wait_for_it_and_ctrl_c_is_only_a_byte(boot, port):
    rig = boot(ECHO, port=port)
    rig.mcu.send(b"\x03one")
    rig.mcu.run_until(0.25)
    rig.mcu.send(b"\x03two")
    rig.mcu.run_until(0.5)
    rig.mcu.send(bytes(range(256)))
    rig.mcu.run_until(1.0)
    assert rig.mcu.receive() == b"\x03one\x03two" + bytes(range(256))


def test_a_poll_wakes_when_a_byte_is_typed(boot):
    rig = boot(ECHO)
    rig.mcu.run_until(0.5)
    rig.mcu.send(b"x")
    assert rig.lines(0.5001) == ["x"]


@pytest.mark.parametrize(("port", "expected"), [("rp2", "253"), ("esp32", "260")])
def test_a_poll_ends_on_time_on_the_pico_and_at_the_next_tick_on_the_esp32(boot, port, expected):
    main = "p = select.poll()\np.register(sys.stdin, select.POLLIN)\nprint(p.poll(3), time.ticks_ms())"
    assert boot(main, port=port).lines() == [f"[] {expected}"]


def test_ctrl_c_interrupts_firmware_that_allows_it_and_ctrl_d_starts_it_again(boot):
    rig = boot("print('up')\ntime.sleep_ms(9999)")
    assert rig.lines(1.0) == ["up"]
    rig.mcu.send(b"\x03")
    assert rig.lines(1.1)[1:] == ['  File "main.py", line 3, in <module>', "KeyboardInterrupt: "]
    rig.mcu.send(b"\x04")
    assert rig.lines(2.0)[-1] == "up"
    assert rig.mcu.restarts == []


def test_a_stalled_host_lets_256_bytes_queue_and_gets_them_later(boot):
    rig = boot(POLITE_WRITER)
    rig.mcu.set_usb("stalled")
    rig.mcu.run_until(1.0)
    assert rig.mcu.files() == {"count": b"256"}
    assert rig.mcu.receive() == b""
    rig.mcu.set_usb("reading")
    assert rig.mcu.receive() == bytes(range(256))


@pytest.mark.parametrize(("port", "state"), [("rp2", "unplugged"), ("esp32", "unplugged"), ("esp32", "stalled")])
def test_nothing_holds_the_writer_up_without_usb_flow_control(boot, port, state):
    rig = boot(POLITE_WRITER, port=port)
    rig.mcu.set_usb(state)
    assert rig.lines(0.3) == []
    assert rig.mcu.files() == {"count": b"300"}


def test_a_write_to_a_full_fifo_blocks_for_half_a_second_and_is_lost(boot):
    rig = boot("""
        sys.stdout.buffer.write(b"." * 256)
        written = sys.stdout.buffer.write(b"lost")
        first = time.ticks_ms()
        print("lost")
        last = time.ticks_ms()
        time.sleep_ms(1000)
        print(written, first, last)
    """)
    rig.mcu.set_usb("stalled")
    rig.mcu.run_until(2.0)
    rig.mcu.set_usb("reading")
    assert rig.lines(3.0) == ["." * 256 + "0 750 1750"]


def test_nothing_can_be_typed_while_unplugged(boot):
    rig = boot(ECHO)
    rig.mcu.set_usb("unplugged")
    rig.mcu.send(b"lost")
    rig.mcu.set_usb("reading")
    rig.mcu.send(b"kept")
    assert rig.lines() == ["kept"]


def test_the_uart_sends_11520_bytes_a_second(boot):
    rig = boot("sys.stdout.buffer.write(bytes(5000))", port="esp32")
    rig.mcu.run_until(0.35)
    assert len(rig.mcu.receive()) == pytest.approx(1152, abs=2)


@pytest.mark.parametrize(("port", "expected"), [("rp2", "1000"), ("esp32", "259")])
def test_input_that_is_not_read_in_time_waits_on_usb_and_is_lost_on_the_uart(boot, port, expected):
    main = """
        poller = select.poll()
        poller.register(sys.stdin, select.POLLIN)
        poller.poll(0)
        time.sleep_ms(200)
        count = 0
        while poller.poll(0):
            count += len(sys.stdin.buffer.read(1))
        print(count)
    """
    rig = boot(main, port=port)
    rig.mcu.send(b"x" * 1000)
    assert rig.lines() == [expected]

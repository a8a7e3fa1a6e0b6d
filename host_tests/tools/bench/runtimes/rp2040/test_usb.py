import pytest

from host_tests.rp2040.breadboard import printed, start

pytestmark = pytest.mark.rp2040

# For each key, prints as many dots as the port will take, up to 400, and then how many that was.
DOTS = """
    import select, sys, time
    room = select.poll()
    room.register(sys.stdout, select.POLLOUT)
    while sys.stdin.buffer.read(1):
        count = 0
        while count < 400 and room.poll(0):
            count += sys.stdout.buffer.write(b".")
        time.sleep_ms(500)
        print("", count)
"""


def test_a_long_burst_typed_at_power_on_arrives_whole():
    pico = start("import sys; print(sum(sys.stdin.buffer.read(1500)))")
    pico.send(b"abc" * 500)
    assert printed(pico, 0.2)[0] == str(500 * (97 + 98 + 99))


def test_a_stalled_host_fills_the_buffer_and_loses_nothing():
    pico = start(DOTS)
    pico.set_usb("stalled")
    pico.send(b"x")
    assert printed(pico, 0.3) == []
    pico.set_usb("reading")
    dots, count = printed(pico, 0.5)
    assert 256 <= len(dots) == int(count) < 400  # the port's FIFO holds 256 bytes


@pytest.mark.parametrize("unplugged_at", [0, 0.1])
def test_nothing_passes_while_unplugged_and_the_port_comes_back(unplugged_at):
    pico = start("""
        import select, sys, time
        time.sleep_ms(200)
        for _ in range(10):
            print("x" * 100)
        done_ms = time.ticks_ms()
        key = sys.stdin.read(1)
        print("", key, done_ms < 300)
    """)
    pico.run_until(unplugged_at)
    pico.set_usb("unplugged")
    pico.send(b"a")
    assert printed(pico, 1) == []
    pico.set_usb("reading")
    pico.send(b"b")
    assert " b True " in " ".join(["", *printed(pico, 0.2), ""])

import pytest

from headtx_tools.bench.interfaces import SpiBus
from host_tests.rp2040.breadboard import Breadboard, printed, start

pytestmark = pytest.mark.rp2040


def test_the_hardware_sees_the_mode_rate_and_pins_that_the_program_chose():
    board = Breadboard()
    program = """
        from machine import SPI, Pin
        for mode in range(4):
            spi = SPI(0, 1_000_000, polarity=mode >> 1, phase=mode & 1, sck=Pin(18), mosi=Pin(19), miso=Pin(16))
            spi.write(bytes([mode]))
        spi = SPI(1, 4_000_000, polarity=0, phase=1, sck=Pin(10), mosi=Pin(11), miso=Pin(12))
        spi.write(b"\\x04")
        Pin(10, Pin.OUT)
        spi.write(b"\\x05")
    """
    start(program, board).run_until(0.05)
    assert [(byte, bus) for _, bus, byte in board.transfers] == [
        *((mode, SpiBus(mode, 1e6, 18, 19, 16)) for mode in range(4)),
        (4, SpiBus(1, 4e6, 10, 11, 12)),
        (5, SpiBus(1, 4e6, None, 11, 12)),
    ]


@pytest.mark.parametrize("size", [4, 31, 100])  # from 32 bytes up, MicroPython uses DMA
def test_a_frame_takes_its_wire_time_inside_the_chip_select(size):
    board = Breadboard()
    program = f"""
        import time
        from machine import SPI, Pin
        spi, select = SPI(0, 1_000_000, sck=Pin(18), mosi=Pin(19), miso=Pin(16)), Pin(17, Pin.OUT, value=1)
        frame = bytearray(range({size}))
        time.sleep_ms(50)
        select(0)
        spi.write_readinto(frame, frame)
        select(1)
        print(frame.hex())
    """
    assert printed(start(program, board), 0.1)[0] == bytes(range(255, 255 - size, -1)).hex()
    (_, *idle), (low_t, *low), (high_t, *high) = board.outputs
    assert (idle, low, high) == ([17, True], [17, False], [17, True])
    times = [t for t, _, _ in board.transfers]
    assert times[-1] - times[0] == pytest.approx((size - 1) * 8e-6, rel=0.01)
    assert low_t < times[0]
    assert times[-1] + 8e-6 <= high_t


def test_an_input_reads_the_board_or_else_its_pull():
    board = Breadboard()
    board.inputs = {2: False, 3: True}
    program = """
        import time
        from machine import Pin
        pins = [Pin(2, Pin.IN, Pin.PULL_UP), Pin(3, Pin.IN, Pin.PULL_DOWN), Pin(4, Pin.IN, Pin.PULL_UP)]
        pins += [Pin(5, Pin.IN, Pin.PULL_DOWN), Pin(6, Pin.OUT, value=1)]
        for _ in range(2):
            time.sleep_ms(80)
            print("".join(str(pin()) for pin in pins))
        Pin(6, Pin.IN)
    """
    pico = start(program, board)
    assert printed(pico, 0.1) == ["01101"]
    board.inputs = {4: False, 5: True}
    assert printed(pico, 0.1)[0] == "10011"
    assert [(gpio, level) for _, gpio, level in board.outputs] == [(6, True), (6, None)]

import pytest

from host_tests.rp2040.breadboard import printed, start

pytestmark = pytest.mark.rp2040

# The last sector, which the file system has not used.
SECTOR = 0x200000 - 4096
ERASE_THEN_PROGRAM = """
    import rp2, sys, time
    flash = rp2.Flash()
    while key := sys.stdin.read(1):
        began = time.ticks_us()
        if key == "e":
            flash.ioctl(6, 351)
        else:
            flash.writeblocks(351, key.encode() * 256, 0)
        print(time.ticks_diff(time.ticks_us(), began))
"""


def page(pico):
    return pico.flash()[SECTOR : SECTOR + 256]


def test_a_program_only_clears_bits_and_an_erase_takes_45_ms():
    pico = start(ERASE_THEN_PROGRAM)
    pico.send(b"ab")
    first_us, _ = printed(pico, 0.1)
    assert 400 < int(first_us) < 1000
    assert page(pico) == bytes([0x61 & 0x62]) * 256
    pico.send(b"e")
    assert int(*printed(pico, 0.1)) == pytest.approx(45_000, abs=500)
    assert page(pico) == b"\xff" * 256
    assert [what for _, what in pico.flash_writes] == ["program 0x1ff000", "program 0x1ff000", "erase 0x1ff000"]


@pytest.mark.parametrize(("count", "left"), [(0, b"a" * 128 + b"\xff" * 128), (1, b"\xff" * 128 + b"a" * 128)])
def test_a_cut_leaves_the_chosen_operation_half_done(count, left):
    pico = start(ERASE_THEN_PROGRAM)
    pico.cut_power_at_write(count)
    pico.send(b"aeb")
    pico.run_until(0.3)
    assert page(pico) == left
    assert [cause for _, cause in pico.restarts] == ["power"]


def test_a_power_cycle_tears_the_erase_that_is_under_way():
    pico = start(ERASE_THEN_PROGRAM)
    pico.send(b"a")
    pico.run_until(0.1)
    pico.send(b"e")
    pico.run_until(0.11)
    pico.power_cycle()
    pico.run_until(0.3)
    assert 0 < page(pico).count(b"a") < 256


def test_files_outlast_a_power_cycle():
    pico = start('with open("starts", "a") as file: file.write("x")', files={"logs/old": b"1"})
    pico.run_until(0.3)
    pico.power_cycle()
    pico.run_until(0.6)
    assert pico.files() == {"starts": b"xx", "logs/old": b"1"}

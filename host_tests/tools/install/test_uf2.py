import random

import pytest

from headtx_tools.install import image, uf2
from host_tests.rp2040.boot_rom import copy_to_drive

USED = random.Random(1).randbytes(2 << 20)
WANTED = random.Random(2).randbytes(5000).ljust(0xA0000, b"\xff") + b"files".ljust(0x160000, b"\xff")


def test_the_boot_rom_leaves_nothing_of_what_the_flash_held_before():
    assert copy_to_drive(uf2.encode(WANTED), USED) == (WANTED, True)


@pytest.mark.parametrize("blocks", [1, 4000, 8191])
def test_a_copy_that_is_cut_short_leaves_no_boot_block(blocks):
    flash, restarts = copy_to_drive(uf2.encode(WANTED)[: blocks * 512], USED)
    assert (flash[:256], restarts) == (b"\xff" * 256, False)


@pytest.mark.rp2040
def test_the_stock_image_is_read_as_the_boot_rom_would():
    assert copy_to_drive(image.load(), b"\xff" * (2 << 20)) == (uf2.decode(image.load()), True)

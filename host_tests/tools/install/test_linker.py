"""The linker's addresses, found again, and its refusals. rp2040/test_frozen_modules.py runs what it makes."""

import functools
import random
import re
import struct

import pytest

from headtx_tools.bench.runtimes.rp2040 import Pico
from headtx_tools.errors import UserError
from headtx_tools.install import image, linker, pico_flash, uf2
from headtx_tools.install.tree import freeze
from host_tests.rp2040.breadboard import Breadboard, printed_to_the_end

pytestmark = pytest.mark.rp2040

FLASH = 0x10000000


@functools.cache
def stock():
    return uf2.decode(image.load())


def word(address):
    return struct.unpack_from("<I", stock(), address - FLASH)[0]


def places_of(data):
    return tuple(FLASH + found.start() for found in re.finditer(b"(?=%s)" % re.escape(data), stock()))


def pointers_to(address):
    return places_of(struct.pack("<I", address))


def test_the_stock_image_ends_with_the_last_block_of_its_uf2():
    assert struct.unpack_from("<I", image.load(), len(image.load()) - 512 + 12)[0] + 256 == linker.STOCK_END


def test_the_last_pool_is_the_end_of_the_chain_that_begins_with_the_static_names():
    [first_names] = places_of(b"\0\0\x07\x01\x01")  # the lengths of "", "", "__dir__", "\n" and " "
    [pool] = [at - 20 for at in pointers_to(first_names)]
    count = word(pool + 12)
    while later := [at for at in pointers_to(pool) if word(at + 4) & 0x7FFFFFFF == count]:
        [pool] = later
        count += word(pool + 12)
    assert pool == linker.LAST_POOL


def test_the_tables_of_modules_hold_the_stock_ones_in_the_same_order():
    [names] = places_of(b"rp2.py\0_boot.py\0")
    paths = stock()[names - FLASH :].partition(b"\0\0")[0].split(b"\0")
    assert names == linker.FROZEN_NAMES
    # A module's first name is its path. These are all in the last pool.
    pool = linker.LAST_POOL
    for index, path in enumerate(paths):
        number = word(word(word(linker.FROZEN_CONTENT + 4 * index))) & 0xFFFF
        if (in_pool := number - (word(pool + 4) & 0x7FFFFFFF)) >= 0:
            assert word(pool + 24 + 4 * in_pool) in places_of(path + b"\0")
        else:
            assert path in (b"_boot.py", b"_boot_fat.py")  # which the C code names too


def test_every_pointer_to_a_table_is_known():
    tables = (linker.LAST_POOL, linker.FROZEN_NAMES, linker.FROZEN_CONTENT)
    assert {table: pointers_to(table) for table in tables} == linker.POINTERS_TO


def test_the_stock_image_itself_gives_the_types_and_singletons():
    wanted = {kind.__name__: at for kind, at in linker.TYPES.items()}
    wanted |= {repr(value): at for value, at in linker.SINGLETONS.items()}
    program = f"import time; time.sleep_ms(50)\nfor x in {', '.join(wanted)}: print(id(x))"
    pico = Pico(Breadboard(), pico_flash.lay_out(stock(), {"main.py": program.encode()}))
    assert list(map(int, printed_to_the_end(pico, 1))) == list(wanted.values())


def test_only_six_words_of_the_stock_image_change():
    size = linker.STOCK_END - FLASH
    before, after = (
        struct.iter_unpack("<I", flash[:size]) for flash in (stock(), freeze({"main.py": b"new_name = 1"}))
    )
    assert sum(old != new for old, new in zip(before, after, strict=True)) == 6


def test_any_other_image_is_refused():
    other = bytearray(image.load())
    other[100_000] ^= 1
    with pytest.raises(UserError, match=r"only into RPI_PICO-20250415-v1\.25\.0\.uf2"):
        linker.link(bytes(other), {})


def test_a_build_may_fill_the_flash_up_to_the_file_system_and_no_further():
    def build(size):
        noise = random.Random(1).randbytes(size)
        return freeze({"a.py": b"x = %r" % noise[:160_000], "b.py": b"x = %r" % noise[160_000:]})

    room = 0xA0000 - 0x51800
    assert len(build(room - 1000)) == 0xA0000
    with pytest.raises(UserError, match=r"is \d+ bytes too large for the 314 kB"):
        build(room)


@pytest.mark.parametrize(
    ("source", "cause"), [(b"@micropython.native\ndef f(): pass", "native or viper code"), (b"x = 1j", "a complex")]
)
def test_what_cannot_be_frozen_is_named(source, cause):
    with pytest.raises(UserError, match=f"odd.py cannot be frozen: it has {cause}"):
        freeze({"odd.py": source})

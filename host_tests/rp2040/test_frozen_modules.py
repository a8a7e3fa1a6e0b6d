"""Frozen modules beside their `.mpy` files, which MicroPython's own loader reads."""

import contextlib
import io
from textwrap import dedent

import pytest

from headtx_tools import payload
from headtx_tools.install.chips import RP2040
from headtx_tools.install.tree import compile_tree
from host_tests.rp2040.breadboard import printed_to_the_end, start

pytestmark = pytest.mark.rp2040

# Every kind of constant and of code. CPython says what it must print.
LANGUAGE = """
    import struct
    BIG = (1073741823, 1073741824, -1073741824, -1073741825, 65536 ** 4, -(65536 ** 4) + 1, 0x4005800C)
    TEXTS = ("", "print", "short", "a text that is too long to be a name", "ünïcode °C", "nul\\0inside", "x" "y")
    OTHERS = (None, True, False, (), ((1, (b"", b"\\0\\xff bytes")),))
    FLOATS = (0.1, -2.5e-9, 3.9083e-3, 1e-40, 1.6e38)

    def outer(a, *rest, scale=2):
        def numbers():
            for n in rest:
                yield (lambda: a + n * scale)()
        return list(numbers())

    class Thing:
        short = "found by a constant"
        def pairs(self):
            yield from ((n, n) for n in range(2))

    def show():
        print(BIG, [n + 1 for n in BIG], [n // 7 for n in BIG], BIG[4] == int("18446744073709551616"))
        print([(text.encode(), len(text)) for text in TEXTS], OTHERS, (..., 1)[0] is Ellipsis)
        made = {bytes(bytearray(text.encode())).decode(): 1 for text in TEXTS}
        print([made[text] for text in TEXTS], {bytes(bytearray(b"\\0\\xff bytes")): 1}[OTHERS[4][0][1][1]])
        print(b"" == bytes(bytearray()), b"" == b"ab".strip(b"ab"), "" == "ab".strip("ab"), () == tuple([]))
        print(outer(1, 2, 3, scale=10), list(Thing().pairs()), getattr(Thing, TEXTS[2]))
        print(struct.pack("<5f", *FLOATS).hex())
"""

# Loads each module's .mpy under another name, and compares the two: their tables of names and of constants, as they
# lie in memory, and everything that running them has defined.
COMPARE = """
    import gc, sys, time
    from array import array
    from machine import mem32
    from uctypes import addressof, bytes_at

    def constants(module, count):
        objects = array("O", [None] * count)
        for index in range(count):
            mem32[addressof(objects) + 4 * index] = mem32[mem32[id(module) + 12] + 4 * index]
        return list(objects)

    def sizes(path):
        with open(path, "rb") as file:
            file.read(4)
            for _ in range(2):
                value, byte = 0, 0x80
                while byte & 0x80:
                    byte = file.read(1)[0]
                    value = value << 7 | byte & 0x7F
                yield value

    def same(a, b, depth=0):
        if a is b:
            return True
        if type(a).__name__ != type(b).__name__ or depth > 12:
            return False
        if isinstance(a, float):
            return a == b or abs(a - b) <= 1e-6 * abs(a) or (a != a and b != b)  # the loader's last digit is not exact
        if isinstance(a, (tuple, list)):
            return len(a) == len(b) and all(same(x, y, depth + 1) for x, y in zip(a, b))
        if isinstance(a, dict):
            names = [name for name in a if name not in ("__name__", "__file__", "__module__")]
            return len(a) == len(b) and all(name in b and same(a[name], b[name], depth + 1) for name in names)
        if isinstance(a, (str, bytes, int)):
            return a == b and hash(a) == hash(b)
        if type(a).__name__ in ("function", "generator"):
            return a.__name__ == b.__name__
        if type(a).__name__ in ("closure", "property", "staticmethod", "classmethod", "object", "re"):  # opaque
            return True
        return same(a.__dict__, b.__dict__, depth + 1) if hasattr(a, "__dict__") else a == b

    time.sleep_ms(50)
    sys.path[:] = [".frozen", "twins"]
    gc.threshold(30000)
    for number, name in enumerate(%r):
        __import__(name)
        frozen, twin = sys.modules[name], __import__("m%%d" %% number)
        names, count = sizes("twins/m%%d.mpy" %% number)
        defined = [key for key in twin.__dict__ if key[:2] != "__"]
        wrong = [key for key in defined if not same(getattr(frozen, key), getattr(twin, key))]
        if bytes_at(mem32[id(frozen) + 8], 2 * names) != bytes_at(mem32[id(twin) + 8], 2 * names):
            wrong.append("the names")
        if not same(constants(frozen, count), constants(twin, count)):
            wrong.append("the constants")
        print(name, wrong, frozen.__file__.endswith(".py"), twin.__file__.endswith(".mpy"))
        del sys.modules[twin.__name__]
"""


def differences(modules, paths, twins=None):
    tree = compile_tree(twins or modules, RP2040)
    names = [path.removesuffix(".py").removesuffix("/__init__").replace("/", ".") for path in paths]
    files = {f"twins/m{number}.mpy": tree[path.removesuffix("py") + "mpy"] for number, path in enumerate(paths)}
    lines = printed_to_the_end(start(dedent(COMPARE) % names, modules=modules, files=files), 60)
    assert [line.split()[0] for line in lines] == names
    return [line for line in lines if not line.endswith(" [] True True")]


def firmware():
    return {path: source for path, source in payload.sources("pico").items() if path != "main.py"}


def test_every_kind_of_constant_and_of_code_does_what_it_does_on_cpython():
    with contextlib.redirect_stdout(io.StringIO()) as expected:
        exec(dedent(LANGUAGE) + "show()", {})
    program = "import time, language; time.sleep_ms(50); language.show()"
    lines = printed_to_the_end(start(program, modules={"language.py": dedent(LANGUAGE).encode()}), 1)
    assert lines == expected.getvalue().splitlines()


def test_a_traceback_names_the_file_and_line():
    pico = start("import time; time.sleep_ms(50); import pkg.part", modules={"pkg/part.py": b"\n\n1 / int()"})
    pico.run_until(0.1)
    assert b'File "pkg/part.py", line 3' in pico.receive()


def test_the_comparison_sees_a_difference():
    frozen, twin = (
        b"A = ('a text of some length', 1)\ndef f(): return 1",
        b"A = ('a text of same length', 1)\ndef f(): yield",
    )
    [line] = differences({"part.py": frozen}, ["part.py"], {"part.py": twin})
    assert all(what in line for what in ("'A'", "'f'", "the constants"))


def test_some_of_the_firmwares_modules_equal_their_mpy():
    assert (
        differences(firmware(), ["headtx/sensors/catalog.py", "headtx/settings/decimal.py", "headtx/storage/flash.py"])
        == []
    )


@pytest.mark.long
def test_every_module_of_the_firmware_equals_its_mpy():
    assert not "\n".join(differences(firmware(), list(firmware())))

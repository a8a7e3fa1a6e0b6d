import errno

import pytest

SAVE_ONCE = """
    if sys.stdin.buffer.read(1):
        with open("new", "wb") as file:
            file.write(b"2" * 600)
        os.rename("new", "data")
        os.remove("/spare")
"""
OLD, NEW = b"1" * 600, b"2" * 600


def saving(boot):
    rig = boot(SAVE_ONCE, files={"data": OLD, "spare": b""})
    rig.mcu.send(b"x")
    return rig.mcu


def test_each_change_is_listed_and_an_erase_takes_tens_of_milliseconds(boot):
    mcu = saving(boot)
    mcu.run_until(1.0)
    times, operations = zip(*mcu.flash_writes, strict=True)
    assert operations == ("create new", "write new", "rename new to data", "remove spare")
    assert 0.02 < times[2] - times[1] < 0.1
    assert mcu.files() == {"data": NEW}


@pytest.mark.parametrize(
    ("count", "left"),
    [
        (0, {"data": OLD, "spare": b""}),
        (1, {"data": OLD, "spare": b"", "new": b""}),
        (2, {"data": OLD, "spare": b"", "new": NEW}),
        (3, {"data": NEW, "spare": b""}),
    ],
)
def test_a_power_cut_undoes_the_operation_that_it_hits(boot, count, left):
    mcu = saving(boot)
    mcu.cut_power_at_write(count)
    mcu.run_until(1.0)
    assert [cause for _, cause in mcu.restarts] == ["power"]
    assert mcu.files() == left
    mcu.send(b"x")
    mcu.run_until(2.0)
    assert mcu.files() == {"data": NEW}


def test_new_content_counts_only_from_a_flush_or_close(boot):
    main = """
        with open("data", "wb") as file:
            file.write(b"flushed")
            time.sleep_ms(1000)
            file.flush()
            file.write(b" and not")
            time.sleep_ms(9999)
    """
    mcu = boot(main, files={"data": b"old"}).mcu
    mcu.run_until(1.0)
    assert mcu.files() == {"data": b"old"}
    mcu.run_until(2.0)
    mcu.power_cycle()
    mcu.run_until(2.1)
    assert mcu.files() == {"data": b"flushed"}


def test_files_can_be_appended_to_patched_and_read_back(boot):
    main = """
        with open("log", "ab") as file:
            file.write(b"two\\n")
        with open("log", "r+b") as file:
            file.seek(-4, 2)
            file.write(b"T")
            head = bytearray(2)
            print(file.tell(), file.seek(0), file.readinto(head), bytes(head), file.read(1))
        print(list(open("log")), os.stat("log")[6], os.listdir(), os.listdir("lib"))
    """
    assert boot(main, files={"log": b"one\n"}, modules={"lib/a.py": ""}).lines() == [
        "5 0 2 b'on' b'e'",
        "['one\\n', 'Two\\n'] 8 ['lib', 'log', 'main.py'] ['a.py']",
    ]


@pytest.mark.parametrize(
    ("line", "number"),
    [
        ("open('none', 'rb')", errno.ENOENT),
        ("open('none', 'r+b')", errno.ENOENT),
        ("open('none/file', 'wb')", errno.ENOENT),
        ("os.stat('none')", errno.ENOENT),
        ("os.remove('none')", errno.ENOENT),
        ("os.rename('none', 'other')", errno.ENOENT),
        ("open('main.py', 'rb').write(b'x')", errno.EBADF),
        ("file = open('big', 'wb'); file.seek(2_000_000); file.write(b'x')", errno.ENOSPC),
    ],
)
def test_failures_are_os_errors_with_their_number(boot, line, number):
    main = f"try:\n {line}\nexcept OSError as error:\n print(error.errno, error.args)"
    assert boot(main).lines() == [f"{number} ({number},)"]

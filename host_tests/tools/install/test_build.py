import random

import pytest
from click.testing import CliRunner

from headtx.settings import record
from headtx_tools import payload
from headtx_tools.bench.interfaces import Image
from headtx_tools.bench.runtimes.rp2040 import Rp2040Runtime
from headtx_tools.cli import main
from headtx_tools.errors import UserError
from headtx_tools.install import image, pico_flash
from headtx_tools.install.chips import RP2040
from headtx_tools.install.defaults import new_board_files
from headtx_tools.install.tree import compile_tree
from host_tests.rp2040.boot_rom import copy_to_drive
from host_tests.rp2040.breadboard import Breadboard


@pytest.fixture
def no_image(tmp_path, monkeypatch):
    monkeypatch.delenv(image.VARIABLE, raising=False)
    monkeypatch.setattr(image, "location", lambda: tmp_path / "absent.uf2")


def build(output, *options):
    return CliRunner().invoke(main, ["build", "--output", str(output), *options])


@pytest.mark.usefixtures("no_image")
@pytest.mark.parametrize("board", payload.board_names())
def test_every_module_but_main_is_compiled(tmp_path, board):
    assert build(tmp_path, "--board", board).exit_code == 0
    folder = tmp_path / board
    assert list(folder.rglob("*.py")) == [folder / "main.py"]
    modules = {path.relative_to(folder).with_suffix(".py").as_posix(): path for path in folder.rglob("*.mpy")}
    assert {"main.py", *modules} == set(payload.sources(board))
    assert {path.read_bytes()[:2] for path in modules.values()} == {b"M\x06"}


@pytest.mark.rp2040
def test_both_uf2s_hold_the_boards_own_code_and_only_one_replaces_the_files(tmp_path):
    assert build(tmp_path, "--board", "pico-mini").exit_code == 0
    used = random.Random(1).randbytes(2 << 20)
    (new, new_restarts), (upgraded, upgraded_restarts) = (
        copy_to_drive((tmp_path / name).read_bytes(), used)
        for name in ("headtx-pico-mini.uf2", "headtx-pico-mini-upgrade.uf2")
    )
    assert new_restarts
    assert upgraded_restarts
    assert new[:256] == image.load()[32:288]  # the stock image's boot block
    assert b"\0pico-mini\0" in new
    assert upgraded == new[:0xA0000] + used[0xA0000:]
    [(name, stored)] = pico_flash.read_files(new).items()
    settings, changes = record.decode(stored, payload.lacks("pico-mini"))
    assert (name, settings["output.upper"], changes) == ("settings.dat", 100, 0)


@pytest.mark.rp2040
def test_the_rp2040_runtime_boots_the_bytes_of_the_uf2(tmp_path):
    assert build(tmp_path).exit_code == 0
    flash, _ = copy_to_drive((tmp_path / "headtx-pico.uf2").read_bytes(), bytes(2 << 20))
    assert Rp2040Runtime(Breadboard(), Image(payload.sources("pico"), new_board_files("pico"))).flash() == flash


@pytest.mark.usefixtures("no_image")
def test_nothing_of_an_earlier_build_is_left_but_the_users_files_are(tmp_path):
    (tmp_path / "pico/headtx").mkdir(parents=True)
    names = ("pico/headtx/gone.mpy", "headtx-pico.uf2", "headtx-pico-upgrade.uf2", "pico/notes.txt")
    for name in names:
        (tmp_path / name).write_text("old")
    result = build(tmp_path)
    assert result.exit_code == 0
    assert "No UF2 was made" in result.output
    assert "`headtx image`" in result.output
    assert [name for name in names if (tmp_path / name).exists()] == ["pico/notes.txt"]


@pytest.mark.parametrize("board", ["uno", "pico-9", "../pico"])
def test_an_unknown_board_is_answered_with_the_known_ones(tmp_path, board):
    result = build(tmp_path, "--board", board)
    assert result.exit_code == 2
    assert "esp32, pico" in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_syntax_error_names_the_file_and_line():
    with pytest.raises(UserError, match=r'File "headtx/bad.py", line 2'):
        compile_tree({"headtx/bad.py": b"x = 1\ndef (:\n"}, RP2040)


def test_a_changed_source_is_compiled_anew():
    for text in (b"first", b"second"):
        assert text in compile_tree({"part.py": b"x = '%s'" % text}, RP2040)["part.mpy"]


def test_files_that_do_not_fit_are_refused():
    with pytest.raises(UserError, match="do not fit in the Pico's 1408 kB"):
        pico_flash.lay_out(bytes(pico_flash.SIZE), {"big": bytes(1_500_000)})

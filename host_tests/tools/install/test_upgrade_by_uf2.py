"""A Pico through real mpremote and its boot loader's drive, with a small firmware."""

import itertools
import shutil

import pytest

from headtx_tools.bench.interfaces import UNIQUE_ID
from headtx_tools.bench.runtimes.rp2040 import Pico
from headtx_tools.errors import UserError
from headtx_tools.install import backups, image, pico_flash, uf2
from headtx_tools.install import upgrade as upgrade_module
from headtx_tools.install.defaults import new_board_files
from headtx_tools.install.tree import freeze
from headtx_tools.install.upgrade import upgrade
from host_tests.rp2040.breadboard import Breadboard
from host_tests.rp2040.desk import Desk, cut_short, make_drive, whole
from host_tests.rp2040.small_firmware import DATA, firmware, sources

pytestmark = pytest.mark.rp2040

NEW = new_board_files("pico")
STORED = {name: data for name, data in DATA.items() if "/" not in name}
RELEASE_MARK = {"headtx/lazy.mpy": b""}


def stock_with(files):
    return pico_flash.lay_out(uf2.decode(image.load()), files)


def frozen_with(files):
    return pico_flash.lay_out(freeze(sources("1")), files)


def on_board(desk):
    return pico_flash.read_files(desk.pico.flash())


def install(desk, hear=lambda text: None, meddle=lambda data: data, new=None, **options):
    said = []

    def say(text):
        said.append(text)
        hear(text)

    with desk.connected(meddle) as port:
        info = upgrade(port, "pico", {}, say, sources=new or sources("2"), patience_s=60, **options)
    return info["version"], "\n".join(said)


def saved():
    folders = sorted((backups.home() / "backups" / UNIQUE_ID.hex()).glob("*"))
    return [{path.name: path.read_bytes() for path in folder.iterdir()} for folder in folders]


def test_plain_micropython_gets_the_firmware_and_the_default_settings_and_another_boards_drive_nothing(tmp_path):
    make_drive(tmp_path / "RPI-RP21")
    desk = Desk(tmp_path, stock_with({"main.py": b"print(1)"}))
    assert install(desk)[0] == "2+2"
    assert on_board(desk) == NEW | {"main.py.before-headtx": b"print(1)"}
    assert not list((tmp_path / "RPI-RP21").glob("*.uf2"))


def test_an_installation_of_files_is_replaced_and_its_data_is_kept_and_saved(tmp_path):
    desk = Desk(tmp_path, stock_with(firmware("1") | RELEASE_MARK | DATA))
    assert install(desk)[0] == "2+2"
    assert on_board(desk) == DATA
    assert saved() == [STORED]


def test_a_copy_that_is_cut_short_cannot_start_and_is_made_again_when_the_drive_returns(tmp_path):
    desk = Desk(tmp_path, frozen_with(DATA), copies=[cut_short])
    assert install(desk)[0] == "2+2"
    assert len(desk.flashes) == 2
    assert on_board(desk) == DATA


def test_a_drive_that_is_not_found_is_left_to_the_user(tmp_path, monkeypatch):
    monkeypatch.setattr(upgrade_module, "_DRIVE_S", 0)
    desk = Desk(tmp_path, frozen_with(DATA), drive="elsewhere")

    def obey(text):
        if text.startswith("Copy "):
            while not desk.drive.exists():
                pass
            shutil.copy(text.split()[1], desk.drive)

    assert install(desk, obey)[0] == "2+2"


def test_a_user_who_gives_up_waiting_is_told_which_file_finishes_the_upgrade(tmp_path, monkeypatch):
    monkeypatch.setattr(upgrade_module, "_RETURN_PATIENCES", 0)
    desk = Desk(tmp_path, stock_with(firmware("1") | RELEASE_MARK))
    with pytest.raises(UserError, match=r"did not come back.*RPI-RP2 drive, copy \S+-upgrade.uf2 to it"):
        install(desk)
    hardware = Breadboard()
    pico = Pico(hardware, whole((backups.home() / "headtx-pico-upgrade.uf2").read_bytes(), desk.pico.flash()))
    pico.run_until(0.1)
    assert hardware.outputs[-1][1:] == (2, True)
    assert pico_flash.read_files(pico.flash()) == NEW


def test_a_board_that_comes_back_with_its_old_firmware_is_no_success(tmp_path):
    desk = Desk(tmp_path, frozen_with(DATA), copies=[lambda uf2, flash: flash])
    with pytest.raises(UserError, match="restarted without the new firmware"):
        install(desk)


def test_a_file_system_that_is_lost_on_the_way_is_restored(tmp_path):
    desk = Desk(tmp_path, frozen_with(DATA), copies=[lambda uf2, flash: whole(uf2, flash[:0xA0000] + bytes(0x160000))])
    assert "restoring the stored files" in install(desk)[1]
    assert on_board(desk) == STORED


def test_a_board_that_has_lost_its_settings_gets_none_unless_its_own_backup_is_named(tmp_path):
    others = backups.save("0011223344556677", STORED)
    own = backups.save(UNIQUE_ID.hex(), STORED)
    desk = Desk(tmp_path, frozen_with({}))
    assert f"--restore {own}" in install(desk)[1]
    assert on_board(desk) == {}
    with pytest.raises(UserError, match=r"another board's.*Nothing was changed"):
        install(desk, restore=others)
    assert "already holds this firmware" in install(desk, restore=own)[1]
    assert on_board(desk) == STORED
    assert len(desk.flashes) == 1


def test_a_firmware_that_starts_write_protected_is_left_running(tmp_path):
    desk = Desk(tmp_path, stock_with(DATA))
    assert install(desk, new=sources("2", locked=True))[0] == "2+2"
    assert on_board(desk) == DATA


def test_frozen_modules_win_over_files_when_the_uf2_is_copied_by_hand():
    left = firmware("1") | {
        "headtx/deep/second.py": b"VERSION = '0'",
        "board.py": b"1 / int()",
        "json.py": b"1 / int()",
    }
    pico = Pico(Breadboard(), whole(uf2.encode(freeze(sources("2"))), stock_with(left)))
    pico.run_until(0.1)
    pico.send(b"info\n")
    pico.run_until(0.2)
    assert b'"2+2"' in pico.receive()


@pytest.mark.parametrize("cause", ["image", "backup"])
def test_what_the_pc_lacks_is_found_before_anything_is_changed(tmp_path, monkeypatch, cause):
    hardware = Breadboard()
    desk = Desk(tmp_path, frozen_with(DATA), lambda flash: Pico(hardware, flash))
    if cause == "image":
        monkeypatch.setenv(image.VARIABLE, str(tmp_path / "absent"))
    else:
        backups.home().mkdir()
        (backups.home() / "backups").write_text("in the way")
    with pytest.raises(UserError, match=rf"cannot .*{cause}.*Nothing was changed$"):
        install(desk)
    assert desk.pico.flash_writes == []
    assert hardware.outputs[-1][1:] == (2, True)


def cut_upgrade(folder, flash, count):
    """Cut the power at one flash operation, and try again. Returns the files afterwards, or None past the last one."""
    desk = Desk(folder, flash)
    first = desk.pico
    first.cut_power_at_write(count)

    def port_vanishes_with_the_power(data):
        if first.restarts:
            raise ConnectionError
        return data

    def stop_before_the_copy(text):
        if "boot loader" in text:
            raise KeyboardInterrupt

    with pytest.raises(UserError, match="the same command again"):
        install(desk, stop_before_the_copy, port_vanishes_with_the_power)
    if not first.restarts:
        return None
    assert install(desk)[0] == "2+2"
    return on_board(desk)


@pytest.mark.long
@pytest.mark.parametrize(
    ("before", "after"),
    [(RELEASE_MARK, NEW), ({"lifetime.dat": b"old"}, {"lifetime.dat": b"old"})],
    ids=["new", "lost"],
)
def test_a_power_cut_at_any_flash_operation_leaves_a_new_board_new_and_a_lost_one_lost(tmp_path, before, after):
    flash = stock_with(firmware("1") | before)
    cuts = (cut_upgrade(tmp_path, flash, count) for count in itertools.count())
    outcomes = list(itertools.takewhile(lambda files: files is not None, cuts))
    print(len(outcomes), "cuts")
    assert len(outcomes) > 10
    assert outcomes == [after] * len(outcomes)

"""A reply claims no more than is so."""

import pytest

from host_tests.kit import STARTED, altered, bench, session, wait
from host_tests.scenarios.sweeps import first

pytestmark = pytest.mark.each_board

DRAFT = '        draft = _beside(name, ".new")\n'


def failing(name):
    """Firmware whose flash cannot replace that file."""
    failure = f'        if name == "{name}":\n            raise StoreError("flash error 28")\n'
    return altered(("headtx/storage/flash.py", DRAFT, DRAFT + failure))


@pytest.mark.parametrize("kind", ["Pt100", "Pt1000"], ids=["same type", "other type"])
@pytest.mark.parametrize("name", ["settings.dat", "calibration.dat"])
def test_factory_reset_that_fails_part_way_says_what_it_did(name, kind):
    world = {"sensor1.celsius": 25}
    files = bench(
        3, {"sensor1.type": kind, "tag": "old"}, world, [(2, {"console": "calibrate load sensor1=[[25,25.25]]"})]
    ).files
    with session({}, world, sources=failing(name), files=files) as bench_:
        error = bench_.ask("factory-reset").get("error", "")
        wait(bench_, 1)
        for _ in range(2):
            tag, trims = bench_.ask("get tag")["settings"]["tag"], bench_.ask("calibration")["trims"]
            assert ("nothing was changed" in error) == (tag == "old")
            assert ("nothing was changed" in error or "trims remain" in error) == ("sensor1" in trims)
            bench_.apply({"power": "cycle"})
            wait(bench_, STARTED)


def test_factory_reset_that_cannot_clear_a_damaged_password_owns_up_to_the_reset():
    with session({}, {"sensor1.celsius": 25}, sources=failing("lock.dat"), files={"lock.dat": b"junk"}) as bench_:
        error = bench_.ask("factory-reset tag=new")["error"]
        assert b'"new"' in bench_.runtime.files()["settings.dat"]
        assert "the settings were reset" in error
        assert bench_.ask("read")["diagnostics"] == ["memory"]


@pytest.mark.parametrize(("wires", "ohms"), first(2, [(3, 0.6), (4, 0.6), (3, 7.3), (4, 24)]))
def test_lead_resistance_has_no_digit_that_is_not_known(wires, ohms):
    world = {"sensor1.celsius": 50, "sensor1.leads": ohms}
    result = bench(9, {"sensor1.wires": wires}, world, [(9, {"console": "wiring"})], ideal=False, seed=wires)
    shown = [lead for lead in result.replies[0]["sensor1"]["lead_ohms"] if lead is not None]
    assert shown
    for lead in shown:
        last_digit = next(step for step in (10, 1, 0.1, 0.01, 0.001) if abs(lead / step - round(lead / step)) < 1e-6)
        assert abs(lead - ohms) <= last_digit * 1.001, shown

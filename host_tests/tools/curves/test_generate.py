import math
import runpy
import struct
from pathlib import Path

import numpy as np
import pytest

from headtx.sensors import tables
from headtx.sensors.catalog import find, table_name
from headtx.sensors.cubics import Cubics
from headtx_tools.curves.generate import module_text, write_tables
from headtx_tools.curves.piecewise import Reference
from headtx_tools.curves.reference import REFERENCES

COMMITTED = Path(tables.__file__).parent
FLOAT32_STEPS = 4 * 2.0**-23


def same_table(old, new):
    """Equal but for float32's last bits, which another maths library may round the other way."""
    if len(old) != len(new):
        return False
    old_edges, new_edges = (np.frombuffer(table, "<f4")[::5].astype(float) for table in (old, new))
    if not np.allclose(old_edges, new_edges, rtol=FLOAT32_STEPS, atol=1e-12):
        return False
    old_at, new_at = Cubics(old).at, Cubics(new).at
    for (start, a, b, _, _), end in zip(struct.iter_unpack("<5f", new[:-4]), new_edges[1:], strict=True):
        tolerance = FLOAT32_STEPS * (abs(a) + abs(b) * (abs(start) + abs(end)))
        if any(abs(old_at(x) - new_at(x)) > tolerance for x in np.linspace(start, end, 7)[1:-1]):
            return False
    return True


def is_committed(path):
    old, new = (runpy.run_path(str(module)) for module in (COMMITTED / path.name, path))
    names = [name for name in old.keys() | new.keys() if name.isupper()]
    return all(same_table(old.get(name, b""), new.get(name, b"")) for name in names)


def test_the_committed_tables_are_fresh(tmp_path):
    fresh = write_tables(tmp_path)
    assert {path.name for path in fresh} == {path.name for path in COMMITTED.glob("[!_]*.py")}, "run `make tables`"
    assert [path.name for path in fresh if not is_committed(path)] == [], "run `make tables`"


@pytest.mark.parametrize("name", ["L", "U", "K", "Pt100", "NTC10k"])
@pytest.mark.parametrize(("relative_change", "still_fresh"), [(1e-12, True), (1e-5, False)])
def test_a_changed_curve_is_stale_but_rounding_noise_is_not(name, relative_change, still_fresh, tmp_path, monkeypatch):
    def changed(piece):
        return lambda celsius: piece(celsius) * (1 + relative_change * math.cos(celsius / 50))

    reference = REFERENCES[name]
    monkeypatch.setitem(REFERENCES, name, Reference(tuple(map(changed, reference.pieces)), reference.joins))
    path = tmp_path / f"{table_name(find(name))}.py"
    path.write_text(module_text(find(name)))
    assert is_committed(path) == still_fresh

import math
from pathlib import Path

import pytest

from headtx.sensors.catalog import curve, find
from headtx_tools.curves import accuracy
from headtx_tools.curves.piecewise import Reference


def test_a_curve_that_computes_in_double_precision_is_not_taken_for_float32():
    double = curve(find("Pt100"))
    double.value = lambda signal: 100.0
    with pytest.raises(TypeError, match="not in float32"):
        accuracy.read_single(double, 138.5)


def test_an_offset_shows_as_error_and_a_refused_reading_is_not_skipped(monkeypatch):
    true = accuracy.REFERENCES["Pt100"]
    monkeypatch.setitem(accuracy.REFERENCES, "Pt100", Reference((lambda celsius: true(celsius + 0.1),)))
    assert accuracy.worst_error_k(find("Pt100"), 0, 400, 20) == pytest.approx(0.1, abs=0.001)
    assert math.isnan(accuracy.worst_error_k(find("Pt100"), 0, 900, 20))


def test_the_manual_has_each_types_range_signal_and_short_limit():
    manual = (Path(__file__).parents[3] / "docs" / "sensors.md").read_text(encoding="utf-8")
    for line in accuracy.table(points=2).splitlines():
        without_error = line.rsplit("|", 2)[0]
        assert without_error in manual

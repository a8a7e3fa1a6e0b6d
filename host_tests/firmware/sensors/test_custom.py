import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx.settings import curves
from headtx.settings.table import TABLE
from headtx.settings.values import SettingError, Settings
from host_tests.kit import platinum


def curve_of(**changes):
    settings = Settings().changed({("sensor1." + name.replace("__", ".")): str(text) for name, text in changes.items()})
    return curves.curve(settings, 1, settings.sensor(1))


@pytest.mark.parametrize("real", [float, np.float32])
@pytest.mark.parametrize("r0", [25.5, 100.0123, 1000])
def test_cvd_inverts_the_standard_s_equation(r0, real):
    curve = curve_of(type="cvd", cvd__r0=r0)
    for celsius in range(-200, 851, 7):
        assert curve.value(real(platinum(celsius, r0))) == pytest.approx(celsius, abs=0.001)
    assert curve.value(platinum(-202, r0)) is None
    assert curve.value(math.nan) is None


def test_steinhart_gives_the_maker_s_check_value():
    curve = curve_of(type="steinhart", steinhart__a=1.4733e-3, steinhart__b=2.372e-4, steinhart__c=1.074e-7)
    assert curve.value(2252) == pytest.approx(25.020, abs=0.001)
    assert [curve.value(0), curve.value(1e7)] == [None, None]


@pytest.mark.parametrize("pairs", [[[100, 0], [200, 50], [400, 60]], [[400, 60], [200, 50], [100, 0]]])
def test_table_interpolates_in_either_order_and_ends_at_its_ends(pairs):
    curve = curve_of(type="table-ohm", table=pairs)
    assert [curve.value(ohms) for ohms in (100, 150, 200, 300, 400)] == pytest.approx([0, 25, 50, 55, 60])
    assert [curve.value(99), curve.value(403)] == [None, None]


def test_falling_table():
    curve = curve_of(type="table-ohm", table=[[30000, 0], [10000, 25], [700, 100]])
    assert [curve.value(20000), curve.value(5350)] == pytest.approx([12.5, 62.5])


def test_table_follows_the_unit_and_keeps_its_fingerprint():
    celsius = Settings().changed({"sensor1.type": "table-ohm", "sensor1.table": "[[100, 0], [138.5, 37.7]]"})
    fahrenheit = celsius.changed({"unit": "F"})
    assert fahrenheit.texts["sensor1.table"] == "[[100,32],[138.5,99.86]]"
    assert curves.curve(fahrenheit, 1, fahrenheit.sensor(1)).value(138.5) == pytest.approx(37.7)
    assert curves.fingerprint(celsius, 1) == curves.fingerprint(fahrenheit, 1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cvd__b": -3e-6}, "sensor1.cvd.b.*must rise"),
        ({"cvd__c": 4e-10}, "sensor1.cvd.c.*must rise"),
        ({"cvd__a": 0}, "sensor1.cvd.a"),
        ({"cvd__a": 0.39}, "falls to zero"),
        ({"cvd__a": "nan"}, "sensor1.cvd.a: 'nan'"),
        ({"steinhart__c": -1e-6}, "sensor1.steinhart.c.*must fall"),
        ({"steinhart__a": 0.1}, "sensor1.steinhart.a.*no resistance"),
        ({"steinhart__b": "inf"}, "sensor1.steinhart.b: 'inf'"),
        ({"type": "table-ohm"}, "sensor1.table: .*2 to 64"),
        ({"table": [[1, 1]]}, "2 to 64"),
        ({"table": [[n, n] for n in range(65)]}, "65 pairs"),
        ({"table": [[1, 1], [3, 2], [2, 3], [4, 4]]}, "sensor1.table: the first number of pair 3"),
        ({"table": [[1, 1], [2, 1]]}, "second number of pair 2"),
        ({"table": "[[1, 1], [2, NaN]]"}, "pair 2: 'NaN'"),
        ({"table": "[[1, 1], [2 0, 3]]"}, "pair 2"),
        ({"table": "[[1, 1, 1], [2, 2]]"}, "pair 1"),
        ({"type": "table-ohm", "table": [[-50, 80], [100, 138]]}, "resistances must"),
        ({"type": "table-ohm", "table": [[50, -300], [100, 0]]}, "absolute zero"),
        ({"type": "table-mV", "table": [[4, 100], [8, 200]]}, "cold junction"),
    ],
)
def test_curve_that_is_no_sensor_is_refused_by_name(changes, words):
    with pytest.raises(SettingError, match=words):
        curve_of(**changes)


@given(st.text("[], 123.-e", max_size=30) | st.lists(st.lists(st.integers(0, 9), min_size=2, max_size=2)).map(str))
def test_accepted_table_is_json_that_cleans_to_itself(text):
    try:
        cleaned = TABLE.clean(text)
    except ValueError:
        return
    assert [tuple(pair) for pair in json.loads(cleaned)] == TABLE.value(cleaned)
    assert TABLE.clean(cleaned) == cleaned

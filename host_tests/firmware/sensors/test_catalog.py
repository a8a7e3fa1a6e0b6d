import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headtx.sensors.catalog import SENSORS, find


def test_each_type_is_found_by_its_own_name():
    assert [find(sensor.name) for sensor in SENSORS] == list(SENSORS)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("pt 100", "Pt100"),
        ("PT-100", "Pt100"),
        (" pt_1000\t", "Pt1000"),
        ("type k", "K"),
        ("K-Type", "K"),
        ("Type T", "T"),
        ("cu10", "Cu10"),
        ("l gost", "L-GOST"),
        ("MV", "mV"),
        ("ntc 10K", "NTC10k"),
    ],
)
def test_names_are_forgiving(typed, name):
    assert find(typed).name == name


@pytest.mark.parametrize(
    ("typed", "name"),
    [("Pt1OO", "Pt100"), ("Pt10000", "Pt1000"), ("ohms", "ohm"), ("type kk", "K"), ("ntc10", "NTC10k")],
)
def test_an_unknown_name_suggests_the_nearest(typed, name):
    with pytest.raises(ValueError, match=f"'{typed}' is not a sensor type; the nearest is {name}$"):
        find(typed)


def test_an_overlong_name_is_refused_without_repeating_it():
    with pytest.raises(ValueError, match=r"^a sensor type has at most 32 characters"):
        find("Pt100" * 1000)


@settings(derandomize=True, deadline=None)
@given(st.text(max_size=40))
def test_any_text_gives_a_type_or_a_printable_error(text):
    try:
        answer = find(text).name
    except ValueError as error:
        answer = str(error)
    assert answer.isprintable()
    assert answer


def test_only_the_table_in_use_is_imported():
    code = (
        "import sys; from headtx.sensors.catalog import curve, find; curve(find('K')); curve(find('mV'));"
        "print(*(name for name in sys.modules if name.startswith('headtx.sensors.tables.')))"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert result.stdout.split() == ["headtx.sensors.tables.k"]

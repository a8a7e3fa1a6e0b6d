from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx.diagnostics.table import DIAGNOSTICS
from headtx.display import picture


def snapshot(found):
    return SimpleNamespace(status="C", found=found, categories={row.name: row.category for row in DIAGNOSTICS})


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (21.5, " 21.50"),
        (-0.004, "  0.00"),
        (-0.006, " -0.01"),
        (999.996, "1000.0"),
        (-99.996, "-100.0"),
        (12345.6, " 12346"),
        (-100000, "######"),
    ],
)
def test_number_gives_up_decimals_and_never_digits(value, text):
    assert picture.number(value, 2) == text.encode()


@given(st.floats(-99999, 999999))
def test_number_is_true_to_its_last_digit(value):
    text = picture.number(value, 3).decode()
    assert len(text) == 6
    assert abs(float(text) - value) <= 0.5001 * 10 ** -len(text.partition(".")[2])


@given(st.text(max_size=32), st.text(max_size=200), st.integers(0, 10**6))
def test_any_text_stays_inside_its_line_and_the_font(tag, detail, age):
    lines = picture.words(snapshot({"memory": detail, "adc": ""}), age)
    assert len(picture.tag(tag, age)) <= 20
    assert max(map(len, lines)) <= 21
    assert all(32 <= letter < 127 for letter in b"".join(lines) + picture.tag(tag, age))


def test_long_tag_is_shown_whole_in_two_turns():
    tag = "TT-101 Kühler im Keller, Eingang"
    assert [picture.tag(tag, age) for age in (0, 8)] == [b"TT-101 K?hler im K..", b"..eller, Eingang"]


def test_every_diagnostic_has_a_title_of_its_own_that_fits():
    titles = {picture.words(snapshot({row.name: ""}), 0)[1] for row in DIAGNOSTICS}
    assert len(titles) == len(DIAGNOSTICS)
    assert max(map(len, titles)) <= 21


def test_diagnostics_take_turns_from_the_worst_and_a_long_detail_is_shown_whole():
    found = {"sensor2.open": "the element, or leads 1 and 2", "simulated": "pv"}
    assert [picture.words(snapshot(found), age) for age in (0, 8, 12, 16)] == [
        (b"C FUNCTION CHECK  1/2", b"SIMULATED", b"pv"),
        (b"C FUNCTION CHECK  2/2", b"SENSOR 2 OPEN", b"the element, or leads"),
        (b"C FUNCTION CHECK  2/2", b"SENSOR 2 OPEN", b"1 and 2"),
        (b"C FUNCTION CHECK  1/2", b"SIMULATED", b"pv"),
    ]

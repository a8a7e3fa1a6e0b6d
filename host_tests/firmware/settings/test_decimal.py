from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx.settings import decimal


@given(st.decimals(min_value=-(10**9), max_value=10**9, places=9), st.sampled_from(["{}", "{:e}", "{:+f}", "{:E}"]))
def test_any_spelling_keeps_its_exact_value(number, spelling):
    text = decimal.write(*decimal.parse(spelling.format(number).encode()))
    assert Decimal(text.decode()) == number
    assert decimal.write(*decimal.parse(text)) == text


@given(st.text("0123456789+-.eE_xn ,٣", max_size=40))
def test_text_is_a_number_only_if_python_agrees(text):
    try:
        digits, exponent = decimal.parse(text.encode())
    except ValueError:
        return
    assert float(text) == float(f"{digits}e{exponent}")


@pytest.mark.parametrize(
    "text",
    ["", ".", "-", "nan", "inf", "1e", "1e99", "0x10", "1_0", "1,5", "1 2", "٣", "1" * 33, "1\n", "1.2.3", "e5", "--1"],
)
def test_refused(text):
    with pytest.raises(ValueError):  # noqa: PT011
        decimal.respelt(text.encode())


@given(st.from_regex(rb"[-+]?[0-9]{1,14}([.][0-9]{0,9})?", fullmatch=True))
def test_short_cut_gives_the_one_spelling(text):
    assert Decimal(decimal.respelt(text).decode()) == Decimal(text.decode())
    assert decimal.respelt(text) == decimal.write(*decimal.parse(text))


@pytest.mark.parametrize(
    ("text", "old", "new", "difference", "expected"),
    [
        ("100", "C", "F", False, "212"),
        ("-40", "F", "C", False, "-40"),
        ("0", "C", "K", False, "273.15"),
        ("0", "K", "R", False, "0"),
        ("100", "F", "C", False, "37.777778"),
        ("5", "K", "F", True, "9"),
    ],
)
def test_units_convert(text, old, new, difference, expected):
    assert decimal.convert(text.encode(), old, new, difference).decode() == expected


@given(st.decimals(min_value=-5000, max_value=5000, places=4), st.permutations("CFKR"), st.booleans())
def test_there_and_back_changes_no_digit(number, units, difference):
    text = decimal.write(*decimal.parse(str(number).encode()))
    assert decimal.convert(decimal.convert(text, *units[:2], difference), units[1], units[0], difference) == text

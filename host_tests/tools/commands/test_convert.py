import re

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from headtx.sensors import catalog
from headtx_tools.cli import main
from headtx_tools.commands.convert import MAX_INPUT_BYTES


def convert(*arguments, stdin=b""):
    return CliRunner().invoke(main, ["convert", *arguments], input=stdin, catch_exceptions=False)


def numbers(result):
    assert result.exit_code == 0, result.stderr
    return [float(line) for line in result.stdout.splitlines()]


def test_prints_one_result_a_line_with_four_decimals_and_nan_out_of_range():
    result = convert("pt 100", "100", "138.5055", "5", "400", "nan", "1e999")
    assert (result.exit_code, result.stdout) == (0, "0.0000\n100.0000\nnan\nnan\nnan\nnan\n")


@pytest.mark.parametrize("value", ["-3.554", "-.3554e1", "-3554E-3", "\N{MINUS SIGN}3.554"])
def test_a_negative_value_needs_no_separator(value):
    assert numbers(convert("K", value)) == pytest.approx([-100], abs=0.02)


@pytest.mark.parametrize(
    "arguments",
    [("K", "5.623", "--junction", "-40"), ("--junction=-40", "K", "5.623"), ("K", "--junction", "400", "-12.301")],
)
def test_the_junction_adds_its_voltage(arguments):
    # Printed for type K: -1.527 mV at -40 °C, 4.096 at 100 and 16.397 at 400.
    assert numbers(convert(*arguments)) == pytest.approx([100], abs=0.03)


def test_a_table_value_converts_as_printed_where_the_polynomial_misses_zero():
    assert numbers(convert("A", "0.00071564735")) == [0]


@pytest.mark.parametrize(("name", "value"), [("K", "-0.000000001"), ("mV", "-0"), ("Pt100", "99.999999")])
def test_zero_has_no_sign(name, value):
    assert convert(name, value).stdout == "0.0000\n"


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_reads_standard_input_as_people_save_it(encoding, end):
    text = end.join(["", " 100 ", "", "\t", "+1.385055E+02", "5"])
    assert convert("Pt100", stdin=text.encode(encoding)).stdout == "0.0000\n100.0000\nnan\n"


def test_reads_a_spreadsheet_column_with_quotes_or_empty_cells_after_it():
    assert numbers(convert("mV", stdin=b'"1.5"\n2.5,\n"-3";;\n')) == [1.5, 2.5, -3]


def test_empty_input_gives_no_output():
    assert numbers(convert("K")) == []


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        (["Pt100"], b"100\r\n\r\nabc\r\n", "line 3: 'abc' is not a number"),
        (["Pt1000"], b"1,385\n", "line 1: '1,385' is not a number; write one value, with a decimal point"),
        (["Pt1000"], b"1 385\n", "line 1: '1 385' is not a number; write one value"),
        (["Pt100"], b"100\n1\xff0\n", "line 2"),
        (["Pt100"], b"\x1b[2J", r"'\x1b[2J'"),
        (["Pt100"], "100".encode("utf-16-le"), "save the text as UTF-8"),
        (["Pt100", "100", "1_0"], b"", "value 2: '1_0' is not a number"),
        (["Pt1OO", "100"], b"", "the nearest is Pt100"),
        (["K", "1", "--junktion", "25"], b"", "'--junktion' is not an option"),
        (["K", "1", "--junction", "warm"], b"", "--junction: 'warm' is not a number"),
        (["K", "1", "--junction", "401"], b"", "401 is out of range; use -60 to 400"),
        (["K", "1", "--junction", "nan"], b"", "nan is out of range"),
        (["Pt100", "100", "--junction", "25"], b"", "Pt100 is not a thermocouple"),
        (["mV", "1", "--junction", "25"], b"", "mV is not a thermocouple"),
    ],
)
def test_bad_input_names_its_cause_and_prints_no_results(arguments, stdin, message):
    result = convert(*arguments, stdin=stdin)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_input_over_the_size_limit_is_refused():
    assert numbers(convert("mV", stdin=b"1".ljust(MAX_INPUT_BYTES))) == [1]
    result = convert("mV", stdin=b"1".ljust(MAX_INPUT_BYTES + 1))
    assert result.exit_code == 2
    assert "over 10 MB" in result.stderr


def test_a_long_bad_line_is_quoted_only_in_part():
    assert len(convert("K", stdin=b"1" * 100_000 + b"x").stderr) < 200


@settings(derandomize=True, deadline=None)
@given(st.binary(max_size=30) | st.text("0123456789.,-+eE \r\n", max_size=30).map(str.encode))
def test_any_input_gives_results_or_names_a_line(data):
    result = convert("K", stdin=data)
    if result.exit_code == 0:
        assert re.fullmatch(r"((-?\d+\.\d{4}|nan)\n)*", result.stdout)
    else:
        assert result.exit_code == 2
        assert re.match(r"headtx: standard input line \d+: ", result.stderr)


@pytest.mark.parametrize(
    ("arguments", "printed", "tolerance"),
    [
        (("Pt100", "--inverse", "-200", "0", "850"), [18.52, 100, 390.48], 0.005),
        (("--inverse", "K", "-270", "-100", "1372"), [-6.458, -3.554, 54.886], 0.0006),
        (("K", "100", "--inverse", "--junction", "-40"), [4.096 + 1.527], 0.001),
        (("NTC10k", "--inverse", "25"), [10_000], 10),
        (("ohm", "--inverse", "123.4"), [123.4], 0),
    ],
)
def test_inverse_gives_the_printed_signal(arguments, printed, tolerance):
    assert numbers(convert(*arguments)) == pytest.approx(printed, abs=tolerance)


def test_inverse_reads_standard_input_and_gives_nan_out_of_range():
    assert convert("Pt100", "--inverse", stdin=b"-202\n100\n852\nnan\n").stdout == "nan\n138.5055\nnan\nnan\n"


@pytest.mark.parametrize("sensor", catalog.SENSORS, ids=lambda sensor: sensor.name)
def test_inverse_comes_back_throughout_every_range(sensor):
    values = [sensor.low + (sensor.high - sensor.low) * n / 97 for n in range(98)]
    signals = convert(sensor.name, "--inverse", *map(str, values)).stdout.split()
    assert numbers(convert(sensor.name, *signals)) == pytest.approx(values, abs=0.003)

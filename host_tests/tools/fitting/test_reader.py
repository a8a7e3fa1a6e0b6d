import contextlib
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx_tools.errors import UserError
from headtx_tools.fitting import sheets
from headtx_tools.fitting.hints import Hints
from headtx_tools.fitting.reader import read

CLEAN = [(-40.0, 84.271), (0.0, 100.0), (100.0, 138.506)]


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    path = tmp_path_factory.mktemp("points") / "points"

    def pairs(content, **hints):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        points = read(path, Hints(**hints))
        return list(zip(points.celsius.tolist(), points.signal.tolist(), strict=True))

    return pairs


def workbook(**rows_by_sheet):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in rows_by_sheet.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize(
    "header",
    [
        "celsius,ohms",
        "temperature,resistance",
        "t,R",
        "T,R",
        "Probe 1 / °C,Probe 1 / Ω",
        "# t,R",
        "temp_c,r_ohm",
        "TempC,ResistanceOhms",
        "t90 / °C,R / \u2126",
        "Temperatur [°C],Widerstand [Ohm]",
        "Reference (℃),Reading (\u03a9)",
        "Temp (deg C),Resistance (?)",
        "Temp (Â°C),Resistance (Î©)",
        "Temperature (ITS-90),Resistance (measured)",
        '"Temp\n(°C)","Resistance\n(Ω)"',
        "Temperature,Resistance\n°C,Ω",
        "Pt100 temperature, resistance certificate\nSerial,1234\n\nt,R\n---,---",
    ],
)
def test_usual_headers_are_understood(pairs, header):
    assert pairs(header + "\n-40,84.271\n0,100\n100,138.506\n") == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        "t;R\r\n-40;84,271\r\n\r\n0;100,000\r\n;\r\n100;138,506\r\n",
        "t;R\n-40;84.271\n0;100.000\n100;138.506",
        "t\tR\n-40,000\t84,271\n0,000\t100,000\n100,000\t138,506",
        "sep=;\nTemp, °C;Resistance, Ohm\n-40;84,271\n0;100\n100;138,506",
        't,R\n-40,"84,271"\n0,"100,000"\n100,"138,506"',
        "R,t\r138.506,100\r100,0\r84.271,\u221240",
        "Temp (°F),Resistance (kΩ)\n-40,0.084271\n32,0.1\n212,0.138506",
        "T (K),R (mΩ)\n233.15,84 271\n273.15,1e5\n373.15,138\u202f506",
        "t,R\n-40 °F,84.271 Ω\n32°F,0.1 kOhm\n212 °F,138.506Ω",
        "t,unit,R,unit\n-40,°F,84.271,ohm\n32,°F,100,ohm\n212,°F,138.506,ohm",
        "No,Date,t (°C),U (K),R (Ω),U(R) (Ω),Ambient (°C)\n1,1.3.26,-40,0.1,84.271,0.01,23\n2,,0,,100\n3,,100,,138.506",
        "t,R,U\n-40,84.271,0.01\n0,100,0.01\n100,138.506,0.01",
        "t,R\n-40,84.271\n0,100\n100,138.506\n0,100.0\nTotal,422.777\n\nSerial number,1234\nSigned 2026-03-01",
        "Temp (°C)  Resistance (Ω)\n-40  84.271\n0  100\n100  138.506",
        "-40,84.271\n0,100\n100,138.506",
        "84,271;-40\n100;0\n138,506;100",
        "-40 °F,84.271 Ω\n32 °F,100 Ω\n212 °F,138.506 Ω",
    ],
)
def test_every_form_gives_the_clean_points_exactly(pairs, text):
    assert pairs(text) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_keep_the_degree_and_micro_signs(pairs, encoding):
    assert pairs("Temp (°F);Type K EMF (µV)\n32;0\n212;4096".encode(encoding)) == [(0, 0), (100, 4.096)]


@pytest.mark.parametrize(
    ("heading", "ohms"), [("R (K)", 2e3), ("R (k?)", 2e3), ("R/MΩ", 2e6), ("R [mOhm]", 2e-3), ("R in k ohm", 2e3)]
)
def test_prefixes_scale_the_resistance(pairs, heading, ohms):
    assert pairs(f"t,{heading}\n25,2") == [(25, ohms)]


def test_thousands_separators_are_read_where_the_file_shows_its_decimal_mark(pairs):
    expected = [(0, 29490), (100, 816.8)]
    assert pairs('t,R\n0,"29,490"\n100,816.8') == expected
    assert pairs("t;R\n0;29.490\n100;816,8") == expected
    assert pairs("t;R\n0;29'490.0\n100;816.8") == expected


def test_the_decimal_option_settles_a_doubt(pairs):
    text = "t;R\n0;29,490\n25;10,000"
    assert pairs(text, decimal=".") == [(0, 29490), (25, 10000)]
    assert pairs(text, decimal=",") == [(0, 29.49), (25, 10)]
    with pytest.raises(UserError, match=r"line 2.*does not agree"):
        pairs("t;R\n0;29,49", decimal=".")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t;R\n0;29,490\n25;10,000", r"line 2.*29\.49 or 29490.*--decimal"),
        ("t;R\n-40;239,800\n-20;78,910\n25;10,000", "line 2.*ambiguous"),
        ("t\tR\n0\t1.000\n100\t1.385", "line 2.*ambiguous"),
        ("t;E (mV)\n500;20\n1,000;41", "line 3.*ambiguous"),
        ("t;R\n0;100.02\n100;138,506", "line 3.*ambiguous"),
        ("t,R\n0,100\n100,138,51", "line 3: it has 3 cells.*semicolons"),
        ("t,R,\n0,100,02\n", "line 2: it has 3 cells"),
        ("t,R\n0,100\n100,\n", "line 3, column 2: the value is missing"),
        ("t,R\n0,100\n1OO,138.5\n", "line 3, column 1"),
        ("t,R\n0,100\n100;138.5\n", "line 3"),
        ("t,R\nNaN,100\n100,138.5\n", "line 2, column 1"),
        ("n/a,84.27\n0,100\n100,138.51\n200,175.86", "line 1, column 1"),
        ("t,R\n0,100\n#N/A,138.5\n", "line 3"),
        ("t,R\n0,100\n100,138.5¹\n", "line 3"),
        ("t,R\n0,100\n100,1e999\n", "line 3.*not a possible"),
        ("t,R\n0,100\nTemp (°F),R\n212,138.5", "line 3.*among the points"),
        ('t,R,note\n0,100,"ice\n100,138.5,oil\n', "line 2: a quote"),
        ("t,R (Ω)\n0,0.1 kΩ", "line 2.*is in kΩ"),
        ("t,R\n0,29.49k\n100,816.8", "line 3.*no unit"),
        ("t,R (MOHM)\n0,1", "line 1: the unit"),
        ("t,R (x1000)\n0,1", "line 1: the unit"),
        ("t,R/R0\n0,1", "line 1.*ratio.*--r0"),
        ("Temp (mK),R\n0,1", "line 1: the unit"),
        ("t,voltage\n0,1", "line 1: the unit"),
        ("All in °F\nt,R\n32,100", "line 2: the unit"),
        ("Set (°C),Bath (°C),R\n0,0.02,100", "line 1: columns 1.* and 2.*--columns"),
        ("0,29490\n25,10000\n50,3893", "no header"),
        ("32,100\n212,138.51\n392,175.86", "no header"),
        ("-4O,84.27\n0,100\n100,138.51\n200,175.86", "line 1"),
        ("t,R\n29490,0", "line 2.*swapped"),
        ("a,b,c\n-4O,x\n0,100\n100,138.5", "line"),
        ("t,R\n", "no points"),
        ("\n", "empty"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_line_and_cause(pairs, text, message):
    with pytest.raises(UserError, match=message):
        pairs(text)


def test_the_columns_option_chooses_between_two_temperatures(pairs):
    assert pairs("Set (°C),Bath (°F),R\n0,41,102", columns=(1, 2)) == [(5, 102)]


def test_a_workbook_may_have_a_cover_sheet_and_numbers_as_text(pairs):
    rows = [["Certificate"], [], [None, "t", "R"], [None, -40, "84.271"], [None, "0", 100], [None, 100, 138.506]]
    assert pairs(workbook(Cover=[["Probe 7"]], Points=rows)) == CLEAN


def test_a_workbook_with_two_sheets_of_points_needs_a_choice(pairs):
    data = workbook(Found=[["t", "R"], [0, 1.234]], Left=[["t", "R"], [0, 1.235]])
    with pytest.raises(UserError, match=r'"Found", "Left".*--sheet'):
        pairs(data)
    assert pairs(data, sheet="left") == [(0, 1.235)]


def test_oversized_and_damaged_files_are_refused(pairs):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * (sheets.MAX_UNPACKED_BYTES + 1))
    for data, message in (
        (b"0" * (sheets.MAX_BYTES + 1), "1,000,000 bytes"),
        (b"0,1\n" * (sheets.MAX_ROWS + 1), "20,000"),
        (packed.getvalue(), "unpacked"),
        (workbook(A=[["t", "R"]])[:900], "damaged"),
    ):
        with pytest.raises(UserError, match=message):
            pairs(data)


@given(
    st.lists(st.tuples(st.integers(-20000, 85000), st.integers(1, 4_000_000)), min_size=1, max_size=8, unique=True),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.booleans(),
)
def test_any_points_come_back_as_written(pairs, hundredths, delimiter, mark, swapped):
    rows = [["t", "R"], *([f'"{value / 100:,.2f}"' for value in pair] for pair in hundredths)]
    marks = str.maketrans(".,", ",." if mark == "," else ".,")
    text = "\n".join(delimiter.join(cell.translate(marks) for cell in row[:: -1 if swapped else 1]) for row in rows)
    assert pairs(text) == sorted((t / 100, r / 100) for t, r in hundredths)


@given(st.lists(st.sampled_from([*'tR019.,;\t\n\n"-e #(kΩ°F', "t,R\n", "0,100\n", "mV", "sep="]), max_size=40))
def test_any_text_gives_possible_points_or_a_message(pairs, pieces):
    with contextlib.suppress(UserError):
        assert all(-273 <= t <= 3000 and abs(signal) <= 1e9 for t, signal in pairs("".join(pieces)))

"""One sensor's points, laid out in the ways that makers print them."""

import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx_tools.errors import UserError
from headtx_tools.fitting import units
from headtx_tools.fitting.hints import Hints
from headtx_tools.fitting.reader import read

POINTS = [(0, 32650), (25, 10000), (50, 3602), (75, 1480)]


@pytest.fixture(scope="module")
def points(tmp_path_factory):
    path = tmp_path_factory.mktemp("shapes") / "points"

    def points(text, **hints):
        path.write_text(text, encoding="utf-8")
        return read(path, Hints(**hints))

    return points


def table(header, row, footer=""):
    rows = (
        row.format(
            t=t,
            f=t * 9 // 5 + 32,
            kelvin=t + 273.15,
            r=r,
            lo=r * 0.95,
            hi=r * 1.05,
            k=r / 1000,
            klo=r * 0.00095,
            khi=r * 0.00105,
            ratio=r / 10000,
            lg=math.log10(r),
            ln=math.log(r),
        )
        for t, r in POINTS
    )
    return "\n".join([header, *rows, footer])


def assert_are(found, expected):
    assert found.celsius.tolist() == pytest.approx([t for t, _ in expected], abs=1e-9)
    assert found.signal.tolist() == pytest.approx([signal for _, signal in expected], rel=1e-9)


LAKE_SHORE = "Sensor Model: X\nData Format:  {}\nSetPoint Limit: 400.0 (Kelvin)\n\nNo.   Units   Temperature (K)\n"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("T,Rmin,Rnom,Rmax", "{t},{lo},{r},{hi}"),
        ("T,Rmax,R,Rmin", "{t},{hi},{r},{lo}"),
        ("T,R_min,R_max,R_typ", "{t},{lo},{hi},{r}"),
        ("T[°C],Min[kOhm],Nom[kOhm],Max[kOhm],-dT,+dT", "{t},{klo},{k},{khi},1,1"),
        ("TEMP. (deg. C),R-low (k ohm),R-center (k ohm),R-high (k ohm)", "{t},{klo},{k},{khi}"),
        ("Temperature,Resistance (kΩ),,\n°C,min.,nom.,max.", "{t},{klo},{k},{khi}"),
        ("Temperature,,Resistance (kΩ),\n(°C),Minimum,Nominal,Maximum", "{t},{klo},{k},{khi}"),
        ("Temp,Rmin,Rcent,Rmax\n(°C),(kΩ),(kΩ),(kΩ)", "{t},{klo},{k},{khi}"),
        ("Temperature,,Resistance,,\n,,MIN,TYP,MAX\n°C,°F,kΩ,kΩ,kΩ", "{t},{f},{klo},{k},{khi}"),
        ("Resistance in kΩ\nT (°C),min,typ,max", "{t},{klo},{k},{khi}"),
        ("Temp (°C)   R min (kΩ)   R nom (kΩ)   R max (kΩ)", "{t} {klo} {k} {khi}"),
        ("T (°C),R(T)/R25,TCR (%/K),R(T) (Ω),ΔR/R (%),ΔT (K),Rmin,Rmax", "{t},{ratio},-4,{r},5,1,{lo},{hi}"),
        ("T R_min R_nom R_max\n°C Ω Ω Ω", "{t} {lo} {r} {hi}"),
        ("Temperature (°C) Resistance (kΩ) min typ max", "{t} {klo} {k} {khi}"),
        ("T R min R nom R max", "{t} {lo} {r} {hi}"),
        ("°F,°C,Ohms", "{f},{t},{r}"),
        ("T (°C),Resistance NTC 10k", "{t},{r}"),
        ("T (°C),R (10k thermistor) (Ω)", "{t},{r}"),
        ("Values in kΩ\nT (°C),TH-10K", "{t},{k}"),
        ("Temperature in °F, resistance in kΩ\nt,R", "{f},{k}"),
        ("# T(°C) R(kΩ)", "{t} {k}"),
        ("R25 = 10 kΩ\nT,Rt/R25", "{t},{ratio}"),
        ("R25 = 10k ±1 %, B25/85 = 3977 K\nT,R/R25", "{t},{ratio}"),
        ("# R25=10000 Ohm\nT,RT/R25", "{t},{ratio}"),
        ("R25 (kΩ),10\nB,3977\nT,R(T)/R(25°C)", "{t},{ratio}"),
        ("R25;10,0;kΩ\nT;Ratio", "{t};{ratio}"),
        ("R25,10,kΩ\nT,Ratio", "{t},{ratio}"),
        ("R25 = 10,000 Ω\nT,Resistance ratio", "{t},{ratio}"),
        ("Resistance at 25 °C: 10 kOhm\n\nT R/R25", "{t} {ratio}"),
        ("R0 = 32650 Ω, R25 = 10000 Ω\nT,R/R25", "{t},{ratio}"),
        ("R0 = 10000 Ω\nT,R/R0", "{t},{ratio}"),
        ("T (K),log10(R)", "{kelvin},{lg}"),
        ("Log Ohms,Kelvin", "{lg},{kelvin}"),
        ("T (K),log R (Ω)", "{kelvin},{lg}"),
        ("t,ln(R/Ω)", "{t},{ln}"),
        (LAKE_SHORE.format("4  (Log Ohms/Kelvin)"), " 1  {lg}  {kelvin}"),
        (LAKE_SHORE.format("3  (Ohms/Kelvin)"), " 1  {r}  {kelvin}"),
        (LAKE_SHORE.format("4"), "1\t{lg}\t{kelvin}"),
    ],
)
def test_each_heading_gives_the_nominal_ohms(points, header, row):
    assert_are(points(table(header, row)), POINTS)


@pytest.mark.parametrize(
    ("header", "row", "hints"),
    [
        ("", "{f} {t} {r}", {"columns": (1, 2)}),
        ("", "{t},0 {r},0", {"columns": (0, 1)}),
        ("Probe 7\nSerial,1234", "{t},{r}", {"columns": (0, 1)}),
        ("T,44004,44006", "{t},{lo},{r}", {"columns": (0, 2)}),
        ("T,2k2 (kΩ),10k (kΩ)", "{t},{klo},{k}", {"columns": (0, 2)}),
        ("T,Resistance (kΩ),\n°C,TH-2K2,TH-10K", "{t},{klo},{k}", {"columns": (0, 2)}),
        ("Ambient (°F),Probe A,Probe K", "{f},{lo},{r}", {"columns": (0, 2)}),
        ("Resistance in kΩ\nT,A,B", "{t},{klo},{k}", {"columns": (0, 2)}),
        ("T,R (x1000)", "{t},{k}", {"signal_unit": units.KILOHM}),
        ("T,R", "{f},{lg}", {"signal_unit": units.LOG_OHM, "temperature_unit": units.FAHRENHEIT}),
        ("R25 = 5 kΩ\nT,R/R25", "{t},{ratio}", {"reference": ("25", 10000)}),
        ("T,R/R0", "{t},{ratio}", {"reference": ("25", 10000)}),
    ],
)
def test_options_settle_what_the_file_leaves_open(points, header, row, hints):
    assert_are(points(table(header, row), **hints), POINTS)


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("T,Rmin,Rmax", "{t},{lo},{hi}", "--columns"),
        ("T,Rmin", "{t},{lo}", "is a limit"),
        ("T,Resistance (Ω) unten,Mitte,oben", "{t},{lo},{r},{hi}", "--columns"),
        ("T,Resistance (Ω),typ,max", "{t},{lo},{r},{hi}", "--columns"),
        ("T,Resistance (Ω),,\n°C,A,B,C", "{t},{lo},{r},{hi}", "--columns"),
        ("T,Nominal resistance,Measured resistance", "{t},{lo},{r}", "--columns"),
        ("Set (°C),Bath (°F),R", "{t},{t},{r}", "--columns"),
        ("T,ADC", "{t},{r}", "--columns"),
        ("T,R,T,R", "{t},{lo},{t},{r}", "--columns"),
        ("R25 (kΩ),10\nT,R", "{t},{r}", "--signal-in"),
        ("Uncertainty in mΩ\nT,R", "{t},{r}", "--signal-in"),
        ("Resistance in Ω\nResistance in kΩ\nT,R", "{t},{r}", "--signal-in"),
        ("T,R/R25", "{t},{ratio}", "--r25"),
        ("R0 = 32650 Ω\nT,R/R25", "{t},{ratio}", "--r25"),
        ("R25 = 5 kΩ\nR25 = 10 kΩ\nT,R/R25", "{t},{ratio}", "--r25"),
        ("R25 = 5 kΩ or 10 kΩ\nT,R/R25", "{t},{ratio}", "--r25"),
        ("R25 (kΩ),5,10,47\nT,R/R25", "{t},{ratio}", "--r25"),
        ("Tolerance on R25: 5 %\nT,R/R25", "{t},{ratio}", "--r25"),
        ("R25 = 2k2\nT,R/R25", "{t},{ratio}", "--r25"),
        ("R25 = 10 kΩ\nT,R/R25 (%)", "{t},{ratio}", "not a plain ratio"),
        (LAKE_SHORE.format("5  (Log Ohms/Log Kelvin)"), "1 {lg} {kelvin}", "format 5"),
        (LAKE_SHORE.format("3  (Log Ohms/Kelvin)"), "1 {lg} {kelvin}", "format 3"),
    ],
)
def test_a_doubtful_heading_is_refused(points, header, row, message):
    with pytest.raises(UserError, match=message):
        points(table(header, row))


def test_a_chosen_limit_and_a_cut_off_curve_file_get_a_warning(points):
    assert "is a limit" in points(table("T,Rmin,Rnom", "{t},{lo},{r}"), columns=(0, 1)).notes[0]
    cut_off = table("Number of Breakpoints: 9\n" + LAKE_SHORE.format("3"), "1 {r} {kelvin}")
    assert "9 points, but 4" in points(cut_off).notes[0]


@pytest.mark.parametrize(
    "footer",
    [
        "\nFitted coefficients\nA,1.1E-03\nB,2.3E-04",
        "R25,10000\nBeta,3950",
        "\n,Results\n10000,R25",
        "\nA,B,C\n1.1E-03,2.3E-04,8.8E-08",
        "\nResults\nt,residual (K)\n0,0.01\n25,-0.02",
        "Note: measured at 100 µA, 4 wires\nCalibrated 2026-03-01 by J. Smith",
        "\nA = 1.129e-3\nB = 2.341e-4",
        "\nUncertainty (k=2),0.02",
        "\nRemarks:\nImmersion depth,150 mm\n1) k=2, 95 %\n2,All values are traceable",
    ],
)
def test_results_and_remarks_below_the_points_are_left_out_with_a_note(points, footer):
    found = points(table("t,R", "{t},{r}", footer))
    assert_are(found, POINTS)
    assert "left out" in found.notes[0]


@pytest.mark.parametrize(
    "footer", ["\nSecond run\n0,32660", "\nt (°F),R\n212,678", "\nt,residual\n0,0.1\n\nT (K),R\n373,678", "l00,678"]
)
def test_more_points_below_are_not_taken_for_remarks(points, footer):
    with pytest.raises(UserError, match="line"):
        points(table("t,R", "{t},{r}", footer))


def test_a_part_may_have_a_shorter_range_than_its_table(points):
    text = "T,A,B\n-25,9,NA\n0,8,32650\n25,7,10000\n50,6,3602\n75,5,1480\n100,4,"
    assert_are(points(text, columns=(0, 2)), POINTS)
    with pytest.raises(UserError, match="line 4"):
        points(text.replace("10000", "NA"), columns=(0, 2))


def test_blocks_side_by_side_are_one_table(points):
    assert_are(points("T,R,,T,R\n0,32650,,50,3602\n25,10000,,75,1480"), POINTS)
    assert_are(points("T R T R T R\n0 32650 50 3602 75 1480\n25 10000"), POINTS)


def ohms(t):
    return round(100 + 0.39 * t, 2)


def grid(heads, bases, sign=1, joint=" ", corner="°C", closed=False):
    rows = [[corner, *heads, *[corner] * closed]]
    for base in bases:
        values = [ohms(int(base) + sign * head) for head in heads if abs(int(base) + sign * head) <= 30]
        rows.append([base, *values, *[base] * closed])
    return "".join(joint.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("joint", [" ", ",", ";", "\t"])
@pytest.mark.parametrize(
    "blocks",
    [
        [{"heads": range(10), "bases": range(-30, 31, 10)}],
        [{"heads": range(11), "bases": range(-30, 31, 10), "corner": ""}],
        [{"heads": range(0, -11, -1), "bases": range(-30, 1, 10)}, {"heads": range(11), "bases": range(0, 31, 10)}],
        [
            {"heads": range(10), "bases": [-30, -20, -10, "-0"], "sign": -1},
            {"heads": range(10), "bases": [0, 10, 20, 30]},
        ],
        [
            {"heads": range(-10, 1), "bases": range(-20, 1, 10), "closed": True},
            {"heads": range(11), "bases": range(0, 31, 10), "closed": True},
        ],
    ],
    ids=["upwards", "no corner", "signed", "unsigned downwards", "mirrored"],
)
def test_a_grid_gives_every_degree(points, blocks, joint):
    text = "Resistance in ohms\n" + "".join(grid(**block, joint=joint) for block in blocks)
    assert_are(points(text + "\nR0 = 100"), [(t, ohms(t)) for t in range(-30, 31)])


@pytest.mark.parametrize("caption", ["EMF in µV", "Type K (µV)", "Thermocouple table, microvolts"])
def test_a_grid_takes_its_units_from_its_corner_and_its_caption(points, caption):
    found = points(f"°F 0 10 20 30 40\n{caption}\n0 -7 -5 -3 -1 2\n50 4 6 8 10 13\n")
    assert (found.celsius[5], found.signal[5], found.unit) == (10, 0.004, units.MILLIVOLT)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 104.29 ", " ", "line 4: values are missing"),
        (" 104.29 ", " 1O4.29 ", "line 4.*not a number"),
        (" 104.29 ", " 104 .29 ", "line 4.*more values"),
        ("\n10 ", "\n1O ", "line 4.*among the points"),
        ("\n10 ", "\n°F 0 1 2 3 4 5 6 7 8 9\n10 ", "line 4.*another heading"),
    ],
)
def test_a_damaged_grid_is_refused(points, old, new, message):
    with pytest.raises(UserError, match=message):
        points(grid(range(10), range(-10, 31, 10)).replace(old, new))


PIECES = [
    "°C 0 1 2 3\n",
    "T,R,T,R\n",
    "t,R/R25\n",
    "t,log R\n",
    "R25=",
    "min",
    "Data Format: 4\n",
    "4 1 2 3 4\n",
    "0,1\n",
]


@given(
    st.lists(st.sampled_from([*PIECES, *"0148,,  \n\n-k", "1e999", "NA", "0 5 6 7 8\n"]), max_size=25),
    st.sampled_from([None, (0, 1), (2, 1)]),
    st.sampled_from([None, ("25", 1000)]),
)
def test_any_shape_gives_finite_points_or_a_message(points, pieces, columns, reference):
    with contextlib.suppress(UserError):
        found = points("".join(pieces), columns=columns, reference=reference)
        assert all(map(math.isfinite, [*found.celsius, *found.signal, *found.rounding_k]))

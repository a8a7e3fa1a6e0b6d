import pytest

from headtx_tools.client import detection
from host_tests.kit import is_alarm, loop_ma, platinum, printed
from host_tests.tools.plugged import as_json, succeeds


def rtd(kind, wires, celsius=25, **more):
    return {"kind": kind, "wires": wires, "celsius": celsius, **more}


@pytest.mark.parametrize(
    ("sensor", "kind", "type_", "wires", "broken", "says"),
    [
        (rtd("Pt100", 2), "rtd", "Pt100", 2, None, "set for 3 wires, and lead 3 cannot be found"),
        (rtd("Pt100", 3, 600), "rtd", "Pt100", 3, None, "4-wire sensor with lead 2 broken"),
        (rtd("Pt1000", 4, -20), "rtd", "Pt1000", 4, None, "see the sensor's label"),
        (rtd("NTC10k", 2), "thermistor", "NTC10k", 2, None, "lead_ohms"),
        (rtd("Pt100", 4, open=[1]), "rtd", None, 4, "lead 1", "its type, until it is mended"),
        (rtd("Pt100", 4, open=[3]), "rtd", "Pt100", 4, "lead 3", "belongs on terminal 3"),
        (rtd("Pt100", 3, open="element"), "rtd", None, None, "lead 1 or the element", "3 or 4 wires"),
        (rtd("Pt100", 4, open=[4]), "nothing", None, None, None, "lead 4 is broken"),
        (rtd("Pt100", 4, short=True), "short", None, 4, None, "check the cable"),
        (rtd("Pt100", 4, leads=[1, 1, 1, 80]), "rtd", "Pt100", 4, None, "corrosion"),
        ({"kind": "K", "celsius": 300, "leads": 50}, "thermocouple", "K", 2, None, "K is a guess"),
        ({"kind": "K", "celsius": 25}, "thermocouple", "K", 2, None, "warm the tip"),
        ({"kind": "K", "celsius": 600, "reversed": True}, "thermocouple", "K", 2, None, "wires are swapped"),
        ({"millivolts": 500}, "voltage", "mV", 2, None, "more than a thermocouple"),
        ({"millivolts": 1500}, "unknown", None, None, None, "beyond ±1000 mV"),
    ],
)
def test_what_is_wired_is_named(board, sensor, kind, type_, wires, broken, says):
    board(world={"sensor1": sensor}, ideal=False)
    found = as_json("detect")["found"]["sensor1"]
    assert [found[key] for key in ("kind", "type", "wires", "broken")] == [kind, type_, wires, broken]
    assert says in " ".join([found["summary"], *found["warnings"], *found["cannot_tell"]])


def test_the_loop_is_never_a_wrong_value_meanwhile_and_is_back_at_the_end(board):
    bench = board({"sensor1.wires": 4}, {"sensor1.celsius": 25, "sensor2": rtd("Pt100", 4, open=[1])})
    began = bench.runtime.now
    assert "Input 2: a resistance sensor with 4 wires\n  BROKEN: lead 1." in succeeds("detect")
    currents = bench.result().currents(began, bench.runtime.now)
    assert any(map(is_alarm, currents))
    assert all(is_alarm(ma) or ma == pytest.approx(8, abs=0.001) for ma in currents)
    assert loop_ma(bench) == pytest.approx(8, abs=0.001)


def test_the_advice_for_a_sensor_on_input_2_alone_gives_a_reading(board):
    board(world={"sensor2": {"kind": "K", "celsius": 75}})
    succeeds("set", *(f"{name}={value}" for name, value in as_json("detect")["settings"].items()))
    reading = as_json("read")
    assert (reading["status"], reading["pv"]) == ("OK", pytest.approx(75, abs=0.05))


def one_input(settings, conducts, millivolts, ohms):
    raw = {"conducts": conducts, "millivolts": millivolts, "ohms2": ohms, "ohms3": ohms, "ohms4": ohms}
    (finding,) = detection.interpret({"sensor1": raw, "junction_celsius": 20}, settings).values()
    return finding


@pytest.mark.parametrize(
    ("r0", "temperatures"), [(100, range(-200, 851, 25)), (1000, range(-75, 851, 25)), (500, [10, 20, 30])]
)
def test_platinum_is_named_over_its_range_whatever_is_set(r0, temperatures):
    for celsius in temperatures:
        finding = one_input({"sensor1.type": "NTC10k", "sensor1.wires": 2}, [True] * 3, 0, platinum(celsius, r0))
        assert (finding.type, finding.reads[finding.type]) == (f"Pt{r0}", pytest.approx(celsius, abs=0.01))


def test_a_thermocouple_keeps_its_configured_type_and_shows_what_others_would_read():
    finding = one_input({"sensor1.type": "J"}, [True, False, False], printed("K")[400] - 0.798, 5)
    assert (finding.type, finding.reads["K"]) == ("J", pytest.approx(400, abs=0.05))

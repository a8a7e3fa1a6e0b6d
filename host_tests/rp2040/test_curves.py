"""The curves in the image's own float32, against the bench's sensors in double precision. -s shows the errors."""

from array import array

import numpy as np
import pytest

from headtx.sensors.catalog import SENSORS
from headtx_tools import payload
from headtx_tools.bench.analog import elements
from host_tests.rp2040.breadboard import start

pytestmark = pytest.mark.rp2040

LIMIT_K = 0.002
# Below these temperatures a thermocouple gives so few µV per kelvin that float32 cannot resolve as much.
FLAT_BELOW_C = {"B": 250, "E": -250, "K": -250, "N": -250, "T": -250}
FLAT_LIMIT_K = 0.01
THERMOMETERS = {sensor.name: sensor for sensor in SENSORS if sensor.temperature}

# Numbers come and go as packed bytes, because the image does not parse or print every float exactly.
PROGRAM = """
    import sys
    from array import array
    from headtx.sensors import catalog

    def convert(sensor):
        curve = catalog.curve(sensor)
        with open(sensor.name, "rb") as file:
            given = array("f", file.read())
        results = array("f")
        for at in range(0, len(given), 2):
            signal = given[at]
            if sensor.signal == "mV":
                signal += curve.junction_mv(given[at + 1])
            results.append(curve.value(signal))
        return bytes(results).hex()

    for name in sys.stdin.readline().split():
        print(name, convert(catalog.find(name)))
"""


def signals(name, temperatures):
    """Pairs of a signal and a junction temperature, which differs from point to point."""
    junctions = np.random.default_rng(0).uniform(-40, 85, len(temperatures)).astype(np.float32).tolist()
    pairs = array("f")
    for celsius, junction in zip(temperatures.tolist(), junctions, strict=True):
        cold = elements.signal(name, junction) if elements.is_thermocouple(name) else 0
        pairs.extend((elements.signal(name, celsius) - cold, junction))
    return pairs.tobytes()


@pytest.mark.parametrize(
    ("names", "points"),
    [
        pytest.param(("Pt100", "NTC10k", "K", "T"), 60, id="some"),
        pytest.param(tuple(THERMOMETERS), 500, id="all", marks=pytest.mark.long),
    ],
)
def test_the_curves_hold_their_error_limit(names, points):
    truth = {name: np.linspace(THERMOMETERS[name].low, THERMOMETERS[name].high, points) for name in names}
    modules = {path: source for path, source in payload.sources("pico").items() if path != "main.py"}
    pico = start(PROGRAM, modules=modules, files={name: signals(name, wanted) for name, wanted in truth.items()})
    pico.send(" ".join(names).encode() + b"\n")
    output = b""
    while b">>> " not in output and pico.now < 60:
        pico.run_until(pico.now + 0.05)
        output += pico.receive()
    assert b"Traceback" not in output, output[-500:]
    results = dict(line.split() for line in output.decode().splitlines()[: len(truth)])

    for name, wanted in truth.items():
        errors = abs(np.frombuffer(bytes.fromhex(results[name]), "<f4") - wanted)
        flat = wanted < FLAT_BELOW_C.get(name, -273)
        worst, worst_flat = errors[~flat].max(), errors[flat].max(initial=0)
        print(f"{name}: {worst:.4f} K" + (f", and {worst_flat:.4f} K where it is flat" if flat.any() else ""))
        assert worst < LIMIT_K, name
        assert worst_flat < FLAT_LIMIT_K, name

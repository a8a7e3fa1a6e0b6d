"""The firmware's type K conversion beside the textbook's, in one run on the image."""

from pathlib import Path

import numpy as np

from headtx_tools.bench.analog import elements
from headtx_tools.bench.boards import make_hardware
from headtx_tools.bench.interfaces import Image
from headtx_tools.bench.runtimes.rp2040 import Rp2040Runtime
from headtx_tools.bench.world import World
from studies.performance import textbook
from studies.performance.forks import NotMeasuredError
from studies.performance.subject import Firmware, Value, Values

_CELSIUS = np.linspace(-199, 1371, 100)  # NIST's inverse begins at -200 °C
_JUNCTIONS = (-30, 25, 80)

# Ten conversions after each collection: the heap is nearly as clean for the last as for the first.
_PROGRAM = b"""
import gc, time, textbook
from array import array
from headtx.sensors import catalog

curve = catalog.curve(catalog.find("K"))

def firmware(mv, junction):
    return curve.value(mv + curve.junction_mv(junction))

def nothing(mv, junction):
    return mv

def run(convert, given):
    results, took = array("f", bytes(2 * len(given))), 0
    for first in range(0, len(results), 10):
        gc.collect()
        began = time.ticks_us()
        for at in range(first, first + 10):
            results[at] = convert(given[2 * at], given[2 * at + 1])
        took += time.ticks_diff(time.ticks_us(), began)
    print(took, bytes(results).hex())

with open("given", "rb") as file:
    given = array("f", file.read())
time.sleep_ms(50)
for convert in (nothing, firmware, textbook.celsius):
    run(convert, given)
"""


def compare(firmware: Firmware) -> Values:
    truth = np.tile(_CELSIUS, len(_JUNCTIONS))
    points = zip(truth.tolist(), np.repeat(_JUNCTIONS, len(_CELSIUS)).tolist(), strict=True)
    given = [(elements.signal("K", hot) - elements.signal("K", cold), cold) for hot, cold in points]
    sources = {**firmware.sources, "main.py": _PROGRAM, "textbook.py": Path(textbook.__file__).read_bytes()}
    hardware = make_hardware(firmware.board, World(), ideal=True, seed=1)
    pico = Rp2040Runtime(hardware, Image(sources, {"given": np.array(given, "<f4").tobytes()}))
    pico.run_until(10)
    output = pico.receive().decode()
    if "Traceback" in output:
        raise NotMeasuredError(output[output.index("Traceback") :][:400])

    rows = [line.split() for line in output.splitlines()[:3]]
    loop_us, ours_us, theirs_us = (int(took) / len(truth) for took, _ in rows)
    ours_us, theirs_us = ours_us - loop_us, theirs_us - loop_us
    ours, theirs = (float(abs(np.frombuffer(bytes.fromhex(data), "<f4") - truth).max()) for _, data in rows[1:])
    return {
        "k-speed": Value(theirs_us / ours_us, f"{ours_us:.0f} µs against {theirs_us:.0f} µs"),
        "k-accuracy": Value(theirs / ours, f"worst error {ours:.4f} K against {theirs:.4f} K"),
    }

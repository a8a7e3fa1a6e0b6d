"""Measures the firmware's curves in float32, and prints the table in docs/sensors.md."""

import struct
from unittest import mock

import numpy as np

from headtx.sensors import catalog, cubics
from headtx.sensors.catalog import SensorType
from headtx.sensors.curve import Curve
from headtx_tools.curves.reference import REFERENCES

# Below these temperatures the curves are so flat that one float32 step of the signal is a sizeable error.
FLAT_BELOW_C = {"B": 250, "E": -250, "K": -250, "N": -250, "T": -250}


def single_precision_curve(sensor: SensorType) -> Curve:
    """The firmware's own curve with numpy.float32 tables, so that it rounds each operation as the boards do."""

    def unpack_from(layout: str, table: bytes, offset: int = 0) -> tuple[np.float32, ...]:
        return tuple(map(np.float32, struct.unpack_from(layout, table, offset)))

    with mock.patch.object(cubics, "unpack_from", unpack_from):
        return catalog.curve(sensor)


def read_single(curve: Curve, signal: float, junction_c: float | None = None) -> float:
    """A reading from `single_precision_curve`, inputs and junction sum in float32 too; NaN if out of range."""
    total = np.float32(signal)
    if junction_c is not None:
        total += curve.junction_mv(np.float32(junction_c))  # type: ignore[arg-type, operator]
    result: object = curve.value(total)  # type: ignore[arg-type]
    if result is None:
        return float("nan")
    if not isinstance(result, np.float32):
        raise TypeError(f"the curve computed in {type(result).__name__}, not in float32")
    return float(result)


def worst_error_k(sensor: SensorType, low_c: float, high_c: float, points: int) -> float:
    """The largest error at evenly spaced temperatures. A thermocouple has another junction temperature at each."""
    reference, curve = REFERENCES[sensor.name], single_precision_curve(sensor)
    junctions = np.random.default_rng(0).uniform(catalog.JUNCTION_LOW_C, catalog.JUNCTION_HIGH_C, points)
    errors = []
    for celsius, junction_c in zip(np.linspace(low_c, high_c, points).tolist(), junctions.tolist(), strict=True):
        if sensor.signal == catalog.VOLTAGE:
            reading = read_single(curve, reference(celsius) - reference(junction_c), junction_c)
        else:
            reading = read_single(curve, reference(celsius))
        errors.append(abs(reading - celsius))
    return float(np.max(errors))


def table(points: int = 50_000) -> str:
    """Markdown: each temperature sensor's range, signal, short-circuit limit and worst error."""
    lines = ["| Type | Range, °C | Signal | Short below, Ω | Worst error, K |", "|---|---|---|---|---|"]
    for sensor in catalog.SENSORS:
        if not sensor.temperature:
            continue
        reference, short_ohms = REFERENCES[sensor.name], catalog.curve(sensor).short_ohms
        flat_c = FLAT_BELOW_C.get(sensor.name, sensor.low)
        error = f"{worst_error_k(sensor, flat_c, sensor.high, points):.4f}"
        if flat_c > sensor.low:
            error += f"; {worst_error_k(sensor, sensor.low, flat_c, points):.4f} below {flat_c} °C"
        decimals, unit = (3, "mV") if sensor.signal == catalog.VOLTAGE else (2, "Ω")
        signal = f"{reference(sensor.low):z.{decimals}f} to {reference(sensor.high):.{decimals}f} {unit}"
        short = "" if short_ohms is None else f"{short_ohms:.1f}"
        lines.append(f"| `{sensor.name}` | {sensor.low} to {sensor.high} | {signal} | {short} | {error} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(table())

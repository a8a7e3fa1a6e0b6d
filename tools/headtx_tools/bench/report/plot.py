"""A picture of a run: truth and reading above, the loop current on its NE 43 bands below."""

import io
import math
import warnings
from bisect import bisect_right

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from headtx_tools.bench.report import words
from headtx_tools.bench.result import Result
from headtx_tools.client import display

_MAX_LABELS = 14
_MAX_MARKS = 200
_SENSOR_COLOURS = ("#e69f00", "#009e73")
_BLUE, _GREY, _RED, _AMBER = "#0b5394", "#666666", "#f6d5d2", "#fdf0c9"
_FROM_CELSIUS = {"C": (1.0, 0.0), "F": (1.8, 32.0), "K": (1.0, 273.15), "R": (1.8, 491.67)}  # scale, offset
_SOURCE_UNITS = {"ohms": "ohm", "millivolts": "mV"}

# Values by name. A panel holds all that is in one unit.
_Series = dict[str, list[float]]


def render(result: Result, title: str, image_format: str) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a tag or file name in a script that the font lacks
        figure(result, title).savefig(image, format=image_format, dpi=110)
    return image.getvalue()


def figure(result: Result, title: str) -> Figure:
    units = [sample.reading["unit"] for sample in result.samples if sample.reading]
    scale = next((unit for unit in [*units, result.scenario.settings["unit"]] if unit in _FROM_CELSIUS), "C")
    times = _truth_times(result)
    truths, readings = _truths(result, times, scale), _readings(result, scale)
    panels = list({**readings, **truths}) or [scale]

    picture = Figure(figsize=(10, 3.8 + 2.6 * len(panels)), layout="constrained")
    picture.suptitle(display.printable(title), x=0.01, ha="left", fontweight="bold", parse_math=False)
    ratios = [0.75, *[2.6] * len(panels), 2.9]
    strip, *upper, loop = picture.subplots(len(ratios), sharex=True, height_ratios=ratios)
    for axes, unit in zip(upper, panels, strict=True):
        _draw_values(axes, unit, times, truths.get(unit, {}), result, readings.get(unit, {}))
    _draw_loop(loop, result)
    _draw_events(strip, [*upper, loop], result)
    for axes in (*upper, loop):
        axes.spines[["top", "right"]].set_visible(False)
    picture.align_ylabels()
    return picture


def _truth_times(result: Result) -> list[float]:
    """The corners of the truth: it is a straight line between them."""
    end = result.scenario.duration
    corners = {0.0, end}
    for event in result.events:
        corners |= {max(0.0, math.nextafter(event.t, -1)), event.t, min(end, event.t + event.over)}
    return sorted(corners)


def _truths(result: Result, times: list[float], scale: str) -> dict[str, _Series]:
    panels: dict[str, _Series] = {}
    for row, t in enumerate(times):
        for number, sensor in enumerate(result.world_at(t).sensors, 1):
            if sensor.source != "none":
                unit = _SOURCE_UNITS.get(sensor.source, "C")
                _put(panels, f"sensor{number}", row, len(times), sensor.value.at(t), unit, scale)
    return panels


def _readings(result: Result, scale: str) -> dict[str, _Series]:
    readings = [(row, sample.reading) for row, sample in enumerate(result.samples) if sample.reading]
    # With one sensor, its own reading would only hide the primary value.
    names = ["sensor1", "sensor2", "pv"] if any(reading["units"]["sensor2"] for _, reading in readings) else ["pv"]
    panels: dict[str, _Series] = {}
    for name in names:
        for row, reading in readings:
            if reading[name] is not None:
                unit = reading["unit"] if name == "pv" else reading["units"][name]
                _put(panels, name, row, len(result.samples), reading[name], unit, scale)
    return panels


def _put(panels: dict[str, _Series], name: str, row: int, rows: int, value: float, unit: str, scale: str) -> None:
    if unit in _FROM_CELSIUS:
        celsius = (value - _FROM_CELSIUS[unit][1]) / _FROM_CELSIUS[unit][0]
        value, unit = celsius * _FROM_CELSIUS[scale][0] + _FROM_CELSIUS[scale][1], scale
    series = panels.setdefault(unit, {})
    if name not in series:
        series[name] = [math.nan] * rows
    series[name][row] = value


def _draw_values(axes: Axes, unit: str, times: list[float], truths: _Series, result: Result, readings: _Series) -> None:
    for name, values in truths.items():
        colour = _SENSOR_COLOURS[int(name[-1]) - 1]
        axes.plot(times, values, color=colour, linewidth=3.5, alpha=0.55, label=f"sensor {name[-1]}, true")
    sample_times = [sample.t for sample in result.samples]
    dense = len(sample_times) > 250
    for name, values in readings.items():
        if name == "pv":
            style = "-" if dense else "o"
            axes.plot(sample_times, values, style, color=_BLUE, markersize=3.5, linewidth=1, label="reading (PV)")
        else:
            colour, label = _SENSOR_COLOURS[int(name[-1]) - 1], f"sensor {name[-1]}, read"
            axes.plot(sample_times, values, ":" if dense else "x", color=colour, markersize=6, label=label)

    quantity = {"ohm": "resistance", "mV": "voltage"}.get(unit, "temperature")
    axes.set_ylabel(f"{quantity} / {display.symbol(unit)}")
    axes.margins(y=0.12)
    low, high = axes.get_ylim()
    if high - low < 1:  # or noise would fill the panel
        axes.set_ylim((low + high) / 2 - 0.5, (low + high) / 2 + 0.5)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(axis="y", color="#e4e4e4")
    if truths or readings:
        axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0), frameon=False, fontsize=9)


def _draw_loop(axes: Axes, result: Result) -> None:
    end = result.scenario.duration
    times, currents = np.array([*result.trace, (end, result.trace[-1][1])]).T
    bottom, top = min(1.0, currents.min() - 0.5), 24.5
    bands = (
        (bottom, words.ALARM_LOW, _RED, f"low alarm\n≤ {words.ALARM_LOW} mA"),
        (words.ALARM_LOW, words.SATURATION_LOW, _AMBER, ""),
        (words.SATURATION_LOW, words.SATURATION_HIGH, "#eef6ee", "NE 43 measuring\n3.8 to 20.5 mA"),
        (words.SATURATION_HIGH, words.ALARM_HIGH, _AMBER, ""),
        (words.ALARM_HIGH, top, _RED, f"high alarm\n≥ {words.ALARM_HIGH:g} mA"),
    )
    for low, high, colour, label in bands:
        axes.axhspan(low, high, color=colour, linewidth=0)
        axes.text(1.015, (low + high) / 2, label, transform=axes.get_yaxis_transform(), va="center", fontsize=9)
    axes.step(times, currents, where="post", color=_BLUE, linewidth=1.6)
    axes.set(xlim=(0, end or 1), ylim=(bottom, top), yticks=range(4, 21, 4))
    axes.set(xlabel="time / s", ylabel="loop current / mA")


def _draw_events(strip: Axes, panels: list[Axes], result: Result) -> None:
    """A line through every panel for each event, and its words in the first of four rows that has room."""
    strip.set_axis_off()
    strip.set_ylim(0, 4)
    end = result.scenario.duration or 1
    texts: dict[float, list[str]] = {}
    for event, world in zip(result.events, result.scenario.worlds[1:], strict=True):
        texts.setdefault(event.t, []).extend(words.event(event, world))
    if len(texts) <= _MAX_MARKS:
        for axes in panels:
            axes.vlines(list(texts), 0, 1, transform=axes.get_xaxis_transform(), colors=_GREY, lw=0.7, linestyles=":")
    strip.vlines(list(texts), 0, 0.3, colors=_GREY, linewidth=0.7)
    if len(texts) > _MAX_LABELS:
        strip.text(0, 0.6, f"{len(texts)} events", fontsize=8.5, color=_GREY)
        return
    # From the right, so that a label sits above the later ones and crosses none of their lines.
    starts = [math.inf] * 4
    for t, parts in reversed(texts.items()):
        label = words.shortened(display.printable("; ".join(parts)), 48)
        reach = t + end * (len(label) + 2) / 125
        row = bisect_right(np.minimum.accumulate(starts[::-1])[::-1].tolist(), reach)
        if row < len(starts):
            starts[row] = t
            strip.vlines(t, 0, row + 0.9, colors=_GREY, linewidth=0.7)
            strip.text(t, row + 0.5, " " + label, fontsize=8.5, va="center", parse_math=False)

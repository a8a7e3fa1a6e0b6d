"""A picture of a fit: the points and the curve above, the residuals below."""

import io
import warnings

import numpy as np
from matplotlib.figure import Figure

from headtx_tools.fitting import report, units
from headtx_tools.fitting.points import Fit, Points
from headtx_tools.text import printable

_BLUE, _ORANGE, _GREY = "#0b5394", "#d55e00", "#666666"


def render(fit: Fit, points: Points, title: str, image_format: str) -> bytes:
    picture = Figure(figsize=(8, 6), layout="constrained")
    picture.suptitle(f"{printable(title)}: {fit.type_name}", x=0.01, ha="left", fontweight="bold", parse_math=False)
    above, below = picture.subplots(2, sharex=True)
    size = 5 if len(points) <= 100 else 1.5

    low, high = points.signal.min(), points.signal.max()
    logarithmic = points.unit == units.OHM and high > 30 * low > 0
    signals = np.geomspace(low, high, 800) if logarithmic else np.linspace(low, high, 800)
    above.plot(fit.celsius_at(signals), signals, color=_BLUE, linewidth=1.2, label="stored curve")
    above.plot(points.celsius, points.signal, "o", color=_ORANGE, markersize=size, label="points")
    if 0 < len(fit.table) < len(points):
        kept = np.array(fit.table)
        above.plot(kept[:, 1], kept[:, 0], "|", color="black", markersize=8, label="kept in the table")
    above.set(ylabel=f"{points.unit.quantity} / {points.unit.symbol}", yscale="log" if logarithmic else "linear")
    above.legend(frameon=False)

    misses = fit.residuals_k(points)
    reach = max(1.2 * float(np.abs(misses).max()), 0.001)  # or arithmetic's own noise would fill the panel
    below.axhline(0, color=_BLUE, linewidth=1.2)
    below.plot(points.celsius, misses, "o", color=_ORANGE, markersize=size)
    below.set(xlabel="temperature / °C", ylabel="curve less point / K", ylim=(-reach, reach))
    below.set_title(report.summary(fit, points), loc="left", fontsize=9, color=_GREY)
    for axes in (above, below):
        axes.grid(color="#e4e4e4")
        axes.spines[["top", "right"]].set_visible(False)
    picture.align_ylabels()

    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a file name in a script that the font lacks
        picture.savefig(image, format=image_format, dpi=110)
    return image.getvalue()

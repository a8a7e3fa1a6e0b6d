"""Reference functions of the thermocouples: millivolts from °C, against a junction at 0 °C."""

import csv
import json
import math
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from headtx_tools.curves.piecewise import Function, Reference, polynomial

# The lowest degree that follows both printed tables to within 15 µV.
DIN_DEGREE = 14


def nist(letter: str) -> Reference:
    """Types B, E, J, K, N, R, S and T, as published in NIST Monograph 175."""
    pieces = json.loads(_read("nist-its90.json"))[letter]
    return Reference(tuple(map(_nist_piece, pieces)), tuple(piece["low"] for piece in pieces[1:]))


def _nist_piece(piece: dict[str, Any]) -> Function:
    series = polynomial(piece["coefficients"])
    if "exponential" not in piece:
        return series
    height, width, centre = piece["exponential"]
    return lambda t: series(t) + height * math.exp(width * (t - centre) ** 2)


def din(letter: str) -> Reference:
    """Types L and U: the least-squares polynomial through 0 mV at 0 °C.

    DIN 43710 has only tables, rounded to 10 µV. Interpolating them would put that rounding into the slope. The
    values are from ABB, "Industrial temperature measurement" (2013).
    """
    rows = [row for row in csv.DictReader(_read("din43710.csv").splitlines()) if row["sensor"] == letter]
    celsius, mv = np.array([(float(row["celsius"]), float(row["mv"])) for row in rows]).T
    domain = (celsius.min(), celsius.max())
    # The fit is t times a series, which makes it exactly zero at 0 °C.
    basis = np.column_stack([celsius * Chebyshev.basis(n, domain)(celsius) for n in range(DIN_DEGREE)])
    series = Chebyshev(np.linalg.lstsq(basis, mv, rcond=None)[0], domain)
    return Reference((lambda t: t * float(series(t)),))


def _read(name: str) -> str:
    return files("headtx_tools.curves").joinpath(name).read_text(encoding="utf-8")


def _polynomials(*pieces: tuple[float, ...], joins: tuple[float, ...] = ()) -> Reference:
    return Reference(tuple(map(polynomial, pieces)), joins)


# fmt: off
# Tungsten-rhenium 5/26, from BASF's table.
TYPE_C = _polynomials(
    (0, 1.3406032e-2, 1.1924992e-5, -7.9806354e-9, -5.0787515e-12, 1.3164197e-14, -7.9197332e-18),
    (4.0528823e-1, 1.1509355e-2, 1.5696453e-5, -1.3704412e-8, 5.2290873e-12, -9.2082758e-16, 4.5245112e-20),
    joins=(630.615,),
)
# Tungsten-rhenium 3/25, from Omega's table, which is probably on IPTS-68.
TYPE_D = _polynomials(
    (0, 9.5685256e-3, 2.0592621e-5, -1.8464573e-8, 7.9498033e-12, -1.4240735e-15),
    (0, 9.9109462e-3, 1.8666488e-5, -1.4935266e-8, 5.3743821e-12, -7.9026726e-16),
    joins=(783,),
)
# Tungsten against tungsten-rhenium 26, as published for ASTM E1751.
TYPE_G = _polynomials(
    (0, 1.2792201e-3, 2.1634754e-5, -1.1393234e-8, 4.3850022e-12, -1.7089202e-15),
    (-1.1064412, 9.4962455e-3, -3.6467516e-6, 3.1141330e-8, -3.8615222e-11, 2.4455012e-14, -8.9888053e-18,
     1.8120237e-21, -1.5534591e-25),
    joins=(630.615,),
)
# Tungsten-rhenium 5/20, as published for GOST type A-1.
TYPE_A = _polynomials(
    (7.1564735e-4, 1.1951905e-2, 1.6672625e-5, -2.8287807e-8, 2.8397839e-11, -1.8505007e-14, 7.3632123e-18,
     -1.6148878e-21, 1.4901679e-25),
)
# Chromel-copel, as published for GOST type L. It is not DIN's type L.
TYPE_L_GOST = _polynomials(
    (-5.8952244e-5, 6.3391502e-2, 6.7592964e-5, 2.0672566e-7, 5.5720884e-9, 5.7133860e-11, 3.2995593e-13,
     9.9232420e-16, 1.2079584e-18),
    (-1.8656953e-5, 6.3310975e-2, 6.0153091e-5, -8.0073134e-8, 9.6946071e-11, -3.6047289e-14, -2.4694775e-16,
     4.2880341e-19, -2.0725297e-22),
    joins=(0,),
)
# fmt: on

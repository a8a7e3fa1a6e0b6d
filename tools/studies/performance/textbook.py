"""Type K as it is usually written: NIST's forward polynomial for the junction, then its inverse. It runs on the image.

The coefficients are from NIST Monograph 175, highest power first.
"""

from math import exp

# fmt: off
_FORWARD_BELOW_0 = (
    -1.6322697486e-23, -1.9889266878e-20, -1.0451609365e-17, -3.1088872894e-15, -5.7410327428e-13, -6.7509059173e-11,
    -4.9904828777e-09, -3.2858906784e-07, 2.3622373598e-05, 0.039450128025, 0.0,
)
_FORWARD = (
    -1.2104721275e-26, 9.7151147152e-23, -3.2020720003e-19, 5.6075059059e-16, -5.6072844889e-13, 3.1840945719e-10,
    -9.9457592874e-08, 1.8558770032e-05, 0.038921204975, -0.017600413686,
)
_INVERSE_BELOW_0 = (
    -0.00051920577, -0.010450598, -0.086632643, -0.37342377, -0.8977354, -1.0833638, -1.1662878, 25.173462, 0.0,
)
_INVERSE_TO_500 = (
    -1.052755e-08, 1.057734e-06, -4.41303e-05, 0.0009804036, -0.01228034, 0.0831527, -0.2503131, 0.07860106, 25.08355,
    0.0,
)
_INVERSE = (-3.11081e-08, 8.802193e-06, -0.0009650715, 0.05464731, -1.646031, 48.30222, -131.8058)
# fmt: on


def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    y = 0.0
    for coefficient in coefficients:
        y = y * x + coefficient
    return y


def celsius(mv: float, junction: float) -> float:
    if junction < 0:
        mv += _polynomial(_FORWARD_BELOW_0, junction)
    else:
        mv += _polynomial(_FORWARD, junction) + 0.1185976 * exp(-0.0001183432 * (junction - 126.9686) ** 2)
    return _polynomial(_INVERSE_BELOW_0 if mv < 0 else _INVERSE_TO_500 if mv < 20.644 else _INVERSE, mv)

"""Sensor values in short: a number is good, `starting` is that, and any other word is the reason for a failure."""

from headtx.measure.value import Value


def value(short, epoch=1):
    if isinstance(short, Value):
        return short
    if short == "starting":
        return Value(None, "starting", "", "", epoch)
    if isinstance(short, str):
        return Value(None, "failed", short, "", epoch)
    return Value(short, "good", "", "", epoch)

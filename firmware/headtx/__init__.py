"""The headtx firmware. It runs on MicroPython 1.25+ and on CPython 3.11+."""

VERSION = "0.1.0"

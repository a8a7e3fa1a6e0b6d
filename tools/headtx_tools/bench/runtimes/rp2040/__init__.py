"""The `rp2040` runtime: the stock Pico image in the rp2040py emulator."""

from headtx_tools.bench.runtimes.rp2040.runtime import Pico, Rp2040Runtime

__all__ = ["Pico", "Rp2040Runtime"]

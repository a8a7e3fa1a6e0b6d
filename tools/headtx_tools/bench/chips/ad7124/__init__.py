"""The AD7124-8 converter. Analog and timing figures are those of the AD7124-4 data sheet, Rev. D."""

from headtx_tools.bench.chips.ad7124.serial import Ad7124

__all__ = ["Ad7124"]

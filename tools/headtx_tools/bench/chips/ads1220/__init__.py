"""The ADS1220 converter (data sheet SBAS501B), on its internal oscillator."""

from headtx_tools.bench.chips.ads1220.serial import Ads1220

__all__ = ["Ads1220"]

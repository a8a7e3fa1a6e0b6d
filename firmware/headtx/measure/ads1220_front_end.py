"""Where a `board.py` of the first release finds this front end."""

from headtx.frontends.ads1220 import ADS1220FrontEnd as ADS1220FrontEnd

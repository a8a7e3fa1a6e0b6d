"""Where a `board.py` of the first release finds this front end."""

from headtx.frontends.ad7124 import AD7124FrontEnd as AD7124FrontEnd

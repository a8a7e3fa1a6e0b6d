"""Draws the manual's pictures. A development script, not part of the wheel: `make pictures` runs it."""

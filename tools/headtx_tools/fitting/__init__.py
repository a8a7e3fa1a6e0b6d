"""Calibration points to a sensor curve of its own: reading, fitting and reporting."""

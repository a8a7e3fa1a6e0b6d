"""Scenarios: the settings in flash, the world at power-on, and what happens to it."""

from headtx_tools.bench.scenario.events import Event
from headtx_tools.bench.scenario.reader import Scenario, demonstration, from_table, load, parse

__all__ = ["Event", "Scenario", "demonstration", "from_table", "load", "parse"]

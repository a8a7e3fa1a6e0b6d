"""A transmitter's settings and trims as a TOML file. See docs/command-line.md."""

from headtx_tools.settings_file.applying import apply
from headtx_tools.settings_file.document import SettingsFile, export, read
from headtx_tools.settings_file.planning import Change, Plan, diff

__all__ = ["Change", "Plan", "SettingsFile", "apply", "diff", "export", "read"]

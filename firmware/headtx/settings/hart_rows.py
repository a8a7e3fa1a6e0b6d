"""The settings table's rows for HART."""

from headtx.settings.kinds import Flag
from headtx.settings.row import Setting

ROWS = (Setting("hart.loop_current", Flag(), "true", "", "False is multidrop: the current stays at 4 mA"),)

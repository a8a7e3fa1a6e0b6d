"""One row of the settings table."""

from headtx.settings.kinds import Kind


class Setting:
    def __init__(self, name: str, kind: Kind, default: str, unit: str, meaning: str) -> None:
        self.name = name
        self.kind = kind
        self.default = default
        self.unit = unit
        self.meaning = meaning

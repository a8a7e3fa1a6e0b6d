"""How a change of settings is refused."""


class SettingError(ValueError):
    """A refused change. The message names the setting, what is wrong and what is allowed."""


def shown(text: str) -> str:
    """A user's text, short enough for a message."""
    return "'" + (text if len(text) <= 40 else text[:37] + "...") + "'"

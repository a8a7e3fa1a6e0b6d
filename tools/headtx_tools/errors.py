"""The one error that reaches a user."""


class UserError(Exception):
    """Bad input. The message names the cause and the remedy; the command exits with status 2."""

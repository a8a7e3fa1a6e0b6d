"""What a driver raises when its chip does not behave. Whatever came from the chip since its last check is suspect."""


class ChipError(Exception):
    pass

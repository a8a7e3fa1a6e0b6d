"""What a board cannot serve, for want of a part."""

from headtx.settings.errors import SettingError
from headtx.settings.table import BY_NAME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from headtx.settings.draft import Draft

# By part: the reason, how the names of the settings and diagnostics that need it begin, and the choices that need it.
PARTS: dict[str, tuple[str, tuple[str, ...], dict[str, tuple[str, ...]]]] = {
    "input2": (
        "this board has one input",
        (
            "sensor2.",
            "drift",
            "range_switch.",
            "output.one_failed",
            "output.return_within",
            "sensor1.waiting",
            "backup_active",
            "sensors_touch",
        ),
        {"output.source": ("sensor1",), "sensor1.junction": ("internal", "fixed")},
    ),
    "modem": ("this board has no HART modem", ("hart.", "multidrop"), {}),
    "loop_volts": ("this board cannot measure the loop's voltage", ("output.min_volts", "low_supply"), {}),
}


def lacking(has: tuple[str, ...]) -> tuple[str, ...]:
    """The parts that a board does without, given those that it has."""
    return tuple(part for part in sorted(PARTS) if part not in has)


def withheld(name: str, lacks: tuple[str, ...]) -> str | None:
    """Why a setting or a diagnostic is not offered."""
    name = name.replace("category.", "")
    for part in lacks:
        for start in PARTS[part][1]:
            if name.startswith(start):
                return PARTS[part][0]
    return None


def choices(name: str, lacks: tuple[str, ...]) -> tuple[tuple[str, ...], str]:
    """If some of a setting's choices are not offered: those that are, and why."""
    for part in lacks:
        why, _, remaining = PARTS[part]
        if name in remaining:
            return remaining[name], why
    return (), ""


def check(settings: "Draft", plain: "Draft", names: "Iterable[str]") -> None:
    """A withheld setting may be given its value in `plain`, so that another board's file applies if it can."""
    for name in names:
        text, why = settings.texts[name], withheld(name, settings.lacks)
        if why and text not in (plain.texts[name], BY_NAME[name].default):
            raise SettingError(f"{name}: {why}; leave the setting out")
        remaining, why = choices(name, settings.lacks)
        if remaining and text not in remaining:
            raise SettingError(f"{name}: {why}; use " + " or ".join(remaining))

"""Makes new settings from old ones and what someone typed."""

from headtx import units
from headtx.diagnostics import table as diagnostics
from headtx.lazy import drop, load
from headtx.settings import decimal, rules
from headtx.settings.table import BY_NAME, SETTINGS, TABLE
from headtx.settings.values import PV, READING, SPAN, TEMPERATURE, SettingError, Settings, shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from headtx.settings.row import Setting


def find(name: str) -> "Setting":
    key = name if name in BY_NAME else name.strip().lower()
    if key in BY_NAME:
        return BY_NAME[key]
    if key.startswith("category.") and key[9:] in diagnostics.BY_NAME:
        raise SettingError(f"{key}: this category is fixed, so that the status always explains the current")
    guess = load("headtx.names").nearest(key, BY_NAME)
    raise SettingError(f"there is no setting {shown(name)}; the nearest is {guess}")


def cleaned(setting: "Setting", text: str, old: Settings) -> str:
    # Checking takes time, and a stored record repeats every default.
    if text == old.texts[setting.name]:
        return text
    try:
        return setting.kind.clean(text)
    except ValueError as error:
        raise SettingError(f"{setting.name}: {error}")


def changed(old: Settings, changes: dict[str, str]) -> Settings:
    given: dict[str, str] = {}
    for name, text in changes.items():
        setting = find(name)
        if setting.name in given:
            raise SettingError(f"{setting.name} is given twice; give it once")
        given[setting.name] = cleaned(setting, text, old)
    return merged(old, given)


def merged(old: Settings, given: dict[str, str]) -> Settings:
    """`given` holds names from `find` and texts from `cleaned`."""
    new, steps = merging(old, given)
    for _ in steps:
        pass
    return new


def merging(old: Settings, given: dict[str, str]) -> "tuple[Settings, Iterator[None]]":
    """`merged`, for a caller that can let the measurement in between. The settings count once the steps have ended."""
    # A change is when the heap is fullest.
    drop("headtx.console.")
    drop("headtx.calibration.")
    texts = old.texts.copy()
    texts.update(given)
    new = Settings(old.lacks, texts)
    return new, _completing(old, new, given)


def _completing(old: Settings, new: Settings, given: dict[str, str]) -> "Iterator[None]":
    if new.texts["unit"] != old.texts["unit"]:
        for setting in SETTINGS:
            if setting.unit in (TEMPERATURE, PV, READING, SPAN) and setting.name not in given:
                yield from _keep_meaning(setting, old, new)
        yield
    if old.lacks:
        load("headtx.settings.offer").check(new, _defaults_in(new), given)
    rules.check(new, old)


def _defaults_in(settings: Settings) -> Settings:
    """The defaults, in these settings' unit."""
    return Settings() if settings.texts["unit"] == "C" else merged(Settings(), {"unit": settings.texts["unit"]})


def _keep_meaning(setting: "Setting", old: Settings, new: Settings) -> "Iterator[None]":
    old_unit, _ = old.unit_of(setting)
    unit, difference = new.unit_of(setting)
    text = old.texts[setting.name]
    if old_unit in units.SCALES and unit in units.SCALES and text != "[]":
        try:
            if setting.kind is TABLE:
                yield
                text = TABLE.converted(text, old_unit, unit)
                yield
            else:
                text = decimal.convert(text.encode(), old_unit, unit, difference).decode()
            new.texts[setting.name] = setting.kind.clean(text)
        except ValueError as error:
            raise SettingError(f"{setting.name}, converted to {unit}: {error}")

"""Makes new settings from old ones and what someone typed."""

from headtx import units
from headtx.diagnostics import table as diagnostics
from headtx.lazy import load
from headtx.settings import decimal, rules
from headtx.settings.table import BY_NAME, SETTINGS, TABLE
from headtx.settings.values import SettingError, Settings, shown

TYPE_CHECKING = False
if TYPE_CHECKING:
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
    texts = dict(old.texts)
    texts.update(given)
    new = Settings(old.lacks, texts)
    if texts["unit"] != old.texts["unit"]:
        for setting in SETTINGS:
            if setting.name not in given:
                _keep_meaning(setting, old, new)
    if old.lacks:
        load("headtx.settings.offer").check(new, _defaults_in(new), given)
    rules.check(new, old)
    return new


def _defaults_in(settings: Settings) -> Settings:
    """The defaults, in these settings' unit."""
    return Settings() if settings.texts["unit"] == "C" else merged(Settings(), {"unit": settings.texts["unit"]})


def _keep_meaning(setting: "Setting", old: Settings, new: Settings) -> None:
    old_unit, _ = old.unit_of(setting)
    unit, difference = new.unit_of(setting)
    if old_unit in units.SCALES and unit in units.SCALES:
        try:
            text = old.texts[setting.name]
            if setting.kind is TABLE:
                text = TABLE.converted(text, old_unit, unit)
            else:
                text = decimal.convert(text, old_unit, unit, difference)
            new.texts[setting.name] = setting.kind.clean(text)
        except ValueError as error:
            raise SettingError(f"{setting.name}, converted to {unit}: {error}")

"""Commands that read, change and explain the settings."""

from headtx.console.reply import Later, Raw, Table, ok
from headtx.diagnostics.table import DIAGNOSTICS
from headtx.lazy import load
from headtx.settings import changing, offer
from headtx.settings.table import SETTINGS
from headtx.settings.values import Settings, shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any

    from headtx.console.session import Session
    from headtx.settings.row import Setting

_CHECKED_AT_ONCE = 200  # characters


def _json(setting: "Setting", text: str) -> Raw | str:
    return Raw(text) if setting.kind.literal else text


def _offered(settings: Settings) -> "Iterable[Setting]":
    return (row for row in SETTINGS if not offer.withheld(row.name, settings.lacks))


def _find(name: str, settings: Settings) -> "Setting":
    setting = changing.find(name)
    why = offer.withheld(setting.name, settings.lacks)
    if why:
        raise ValueError(f"{setting.name}: {why}")
    return setting


def _listing(settings: Settings, rows: "Iterable[Setting]") -> Table:
    return ok(("settings", Table((row.name, _json(row, settings.texts[row.name])) for row in rows)))


def _checked(arguments: list[str], old: Settings, given: dict[str, str], then: "Callable[[], Any]") -> Later:
    """Moves the arguments into `given`, a few at a time."""
    budget = _CHECKED_AT_ONCE
    while arguments and budget > 0:
        argument = arguments.pop(0)
        budget -= len(argument)
        at = argument.find("=")
        if at <= 0:
            raise ValueError(f'{shown(argument)} is not NAME=VALUE; leave no space around =, and quote as in tag="A 1"')
        setting = changing.find(argument[:at])
        if setting.name in given:
            raise ValueError(f"{setting.name} is given twice; give it once")
        given[setting.name] = changing.cleaned(setting, argument[at + 1 :], old)
    return Later((lambda: _checked(arguments, old, given, then)) if arguments else then)


def _stepping(steps: "Iterator[None]", then: "Callable[[], Table]") -> "Any":
    for _ in steps:
        return Later(lambda: _stepping(steps, then))
    return then


def _description(setting: "Setting", settings: Settings) -> Table:
    kind = setting.kind
    unit, difference = settings.unit_of(setting)
    limits, allowed = kind.limits(), kind.allowed
    remaining, _ = offer.choices(setting.name, settings.lacks)
    if remaining:
        limits, allowed = [("choices", remaining)], ", ".join(remaining)
    return Table(
        [("name", setting.name), ("kind", kind.name), ("default", _json(setting, setting.default))]
        + limits
        + [("unit", unit), ("difference", difference), ("allowed", allowed), ("meaning", setting.meaning)]
    )


def help_(session: "Session", arguments: list[str]) -> Table:
    commands = load("headtx.console.commands").COMMANDS
    rows = [(row[0], row[4]) for row in commands if not arguments or row[0].split(" ")[0] == arguments[0].lower()]
    if rows:
        return ok(("commands", Table(rows)))
    settings = session.device.transmitter.settings
    return ok(("setting", _description(_find(arguments[0], settings), settings)))


def schema(session: "Session", arguments: list[str]) -> Table:
    transmitter = session.device.transmitter
    settings, categories = transmitter.settings, transmitter.categories
    diagnostics = (
        Table(
            (("name", row.name), ("category", categories[row.name]), ("meaning", row.meaning), ("remedy", row.remedy))
        )
        for row in DIAGNOSTICS
        if not offer.withheld(row.name, settings.lacks)
    )
    return ok(("settings", (_description(row, settings) for row in _offered(settings))), ("diagnostics", diagnostics))


def get(session: "Session", arguments: list[str]) -> Table:
    settings = session.device.settings
    if not arguments:
        return _listing(settings, _offered(settings))
    group = arguments[0].lower().rstrip(".") + "."
    rows = [row for row in SETTINGS if row.name.startswith(group)]
    _find(rows[0].name if rows else arguments[0], settings)
    rows = [row for row in rows if not offer.withheld(row.name, settings.lacks)]
    return _listing(settings, rows or [changing.find(arguments[0])])


def set_(session: "Session", arguments: list[str]) -> Later:
    device = session.device
    device.protection.require_off()
    old = device.settings
    given: dict[str, str] = {}

    def propose() -> "Any":
        proposed, steps = changing.merging(old, given)

        def adopt() -> Table:
            # Another interface may have changed something meanwhile.
            new = proposed if device.settings is old else changing.merged(device.settings, given)
            changed = device.adopt(new)
            return _listing(new, (row for row in _offered(new) if row.name in given or row.name in changed))

        return _stepping(steps, adopt)

    return _checked(arguments, old, given, propose)


def factory_reset(session: "Session", arguments: list[str]) -> Later:
    defaults = Settings(session.device.transmitter.settings.lacks)
    given: dict[str, str] = {}

    def propose() -> "Callable[[], Table]":
        new = changing.merged(defaults, given)

        def reset() -> Table:
            session.device.factory_reset(new)
            return _listing(new, (row for row in _offered(new) if row.name in given))

        return reset

    return _checked(arguments, defaults, given, propose)

"""Commands that read and change the settings."""

from headtx.console.reply import Raw, Table, ok
from headtx.diagnostics.table import DIAGNOSTICS
from headtx.settings import values
from headtx.settings.kinds import shown
from headtx.settings.row import Setting
from headtx.settings.table import BY_NAME, SETTINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from headtx.console.session import Session


def _json(setting: Setting, text: str) -> Raw | str:
    return Raw(text) if setting.kind.literal else text


def _listing(settings: values.Settings, names: "Iterable[str]") -> Table:
    return ok(("settings", Table((name, _json(BY_NAME[name], settings.texts[name])) for name in names)))


def _changes(arguments: list[str]) -> dict[str, str]:
    changes: dict[str, str] = {}
    for argument in arguments:
        at = argument.find("=")
        if at <= 0:
            raise ValueError(f'{shown(argument)} is not NAME=VALUE; leave no space around =, and quote as in tag="A 1"')
        name = values.find(argument[:at]).name
        if name in changes:
            raise ValueError(f"{name} is given twice; give it once")
        changes[name] = argument[at + 1 :]
    return changes


def _description(setting: Setting, settings: values.Settings) -> Table:
    kind = setting.kind
    unit, difference = settings.unit_of(setting)
    return Table(
        [("name", setting.name), ("kind", kind.name), ("default", _json(setting, setting.default))]
        + kind.limits()
        + [("unit", unit), ("difference", difference), ("allowed", kind.allowed), ("meaning", setting.meaning)]
    )


def explain(session: "Session", name: str) -> Table:
    return ok(("setting", _description(values.find(name), session.device.transmitter.settings)))


def schema(session: "Session", arguments: list[str]) -> Table:
    transmitter = session.device.transmitter
    settings, categories = transmitter.settings, transmitter.categories
    diagnostics = (
        Table(
            (("name", row.name), ("category", categories[row.name]), ("meaning", row.meaning), ("remedy", row.remedy))
        )
        for row in DIAGNOSTICS
    )
    return ok(("settings", (_description(setting, settings) for setting in SETTINGS)), ("diagnostics", diagnostics))


def get(session: "Session", arguments: list[str]) -> Table:
    group = arguments[0].lower().rstrip(".") + "." if arguments else ""
    names = [setting.name for setting in SETTINGS if setting.name.startswith(group)]
    return _listing(session.device.settings, names or [values.find(arguments[0]).name])


def set_(session: "Session", arguments: list[str]) -> "Callable[[], Table]":
    device, changes = session.device, _changes(arguments)
    device.propose(changes)

    def adopt() -> Table:
        # Proposed again, because another interface may have changed something meanwhile.
        new = device.propose(changes)
        changed = device.adopt(new)
        return _listing(new, (row.name for row in SETTINGS if row.name in changes or row.name in changed))

    return adopt


def factory_reset(session: "Session", arguments: list[str]) -> "Callable[[], Table]":
    changes = _changes(arguments)
    new = values.Settings().changed(changes)

    def reset() -> Table:
        session.device.factory_reset(new)
        return _listing(new, (row.name for row in SETTINGS if row.name in changes))

    return reset

"""A complete set of settings that has passed every check. It never changes; `changed` makes another."""

from headtx.settings import changing
from headtx.settings.draft import Draft
from headtx.settings.errors import SettingError as SettingError
from headtx.steps import finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from headtx.steps import Steps


class Settings(Draft):
    def changed(self, changes: dict[str, str]) -> "Settings":
        """These settings with `changes` made, all of them or, with a SettingError, none."""
        return finish(self.changing(changes.items(), {}))

    def changing(self, changes: "Iterable[tuple[str, str]]", given: dict[str, str]) -> "Steps[Settings]":
        """The same in steps. `given` is filled with the changes, in their proper spelling."""
        yield from changing.clean(changes, self, given)
        return Settings(self.lacks, (yield from changing.merged(self, given)).texts)

"""The settings that are in flash."""

from headtx.settings import protection, record
from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.settings.values import Settings
    from headtx.storage.flash import Flash
    from headtx.storage.memory import Memory

_FIRST_RELEASE = "headtx/lazy.mpy"  # one of its files, which no later one has


class Store:
    def __init__(self, flash: "Flash", memory: "Memory", defaults: "Settings") -> None:
        """Whoever installs the firmware stores its first settings, so a board without any has lost them."""
        self.saves = 0
        self._flash = flash
        self._memory = memory
        self._settings = defaults
        self._take_over_from_the_first_release()
        memory.load(record.FILE, self._decode, needed=True)

    @property
    def lost(self) -> bool:
        """The password counts among them: without it, nobody knows whether they may be changed."""
        return record.FILE in self._memory.unreadable or protection.FILE in self._memory.unreadable

    @property
    def settings(self) -> "Settings":
        """ValueError if they were lost: the defaults must not pass for them."""
        if self.lost:
            raise ValueError(
                f"the stored settings are lost ({self._memory.fault}); "
                + "send `factory-reset`, with your settings as NAME=VALUE on the same line"
            )
        return self._settings

    def save(self, settings: "Settings", encoded: list[bytes]) -> None:
        if self.lost:
            self._flash.keep_copy(record.FILE)
        self._flash.replace(record.FILE, *encoded)
        self._settings, self.saves = settings, self.saves + 1
        self._memory.unreadable.pop(record.FILE, None)

    def _decode(self, data: bytes) -> None:
        self._settings, self.saves = record.decode(data, self._settings.lacks)

    def _take_over_from_the_first_release(self) -> None:
        """It stored no settings until the first change. While its code is there, the files were never lost."""
        try:
            if self._flash.read(_FIRST_RELEASE) is not None:
                if self._flash.read(record.FILE) is None:
                    self._flash.replace(record.FILE, record.encode(self._settings))
                self._flash.remove(_FIRST_RELEASE)
        except StoreError:
            pass  # Loading will say what is wrong.

"""Which of the files that the transmitter depends on cannot be read, and why."""

from headtx.storage.envelope import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from headtx.storage.flash import Flash


class Memory:
    def __init__(self, flash: "Flash") -> None:
        self.unreadable: dict[str, str] = {}
        self._flash = flash

    @property
    def fault(self) -> str:
        return "; ".join(f"{name}: {why}" for name, why in self.unreadable.items())

    def load(self, name: str, decode: "Callable[[bytes], None]", needed: bool = False) -> None:
        try:
            if not self._flash.load(name, decode) and needed:
                self.unreadable[name] = "it is missing"
        except StoreError as error:
            self.unreadable[name] = str(error)

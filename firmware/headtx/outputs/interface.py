"""What every output offers to the rest of the firmware. A level is in the output's own unit, such as mA."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol

    class Output(Protocol):
        """No method raises. Left alone, it must reach an alarm by itself."""

        level: float  # the one last driven
        volts: float | None  # its supply, if it can measure that
        fault: str | None
        errors: int
        error: str  # the last

        @property
        def starved(self) -> bool:
            """It has too little supply for the wanted level."""

        def alarm(self) -> None:
            """At once, from any state."""

        def drive(self, wanted: float, fallback: float, trimmed: Callable[[float, float], float]) -> None:
            """`fallback` is for a fault or a starved supply. `trimmed(level, resolution)` is asked of the chip."""

        def due_in(self) -> int:
            """Milliseconds until `drive` must be called again."""

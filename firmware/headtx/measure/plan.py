"""What a board's front end offers to the rest of the firmware.

A step is the front end's own business: it hands steps out in a `Plan` and is given them back to run.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any, Protocol, TypeAlias, TypeVar

    from headtx.sensors.curve import Curve

    _T = TypeVar("_T")
    Task: TypeAlias = Generator[int, None, _T]  # yields milliseconds to wait; may raise ChipError
    Step: TypeAlias = Any

    class FrontEnd(Protocol):
        INPUTS: int

        def start(self) -> Task[None]:
            """Bring the converter up from any state."""

        def plan(self, index: int, signal: str, curve: Curve, wires: int, filter: str, mains_hz: int) -> "Plan": ...

        def read(self, step: Step) -> Task[float | None]:
            """Ohms or mV; None if the converter cannot measure it."""

        def conducts(self, probe: Step) -> Task[bool]: ...

        def junction(self) -> Task[float | None]:
            """The terminals' °C; None if their sensor has failed."""

        def upkeep(self) -> Task[None]:
            """One piece of the recalibration that follows the converter's drift."""


class Plan:
    """How one sensor is measured on one input."""

    def __init__(self, main: "Step", guard: "Step", probes: "tuple[Step, ...]") -> None:
        self.main = main
        self.guard = guard  # `main` again, at once and fast: is the sensor still there as the conversion ends?
        self.probes = probes  # lead 1, then lead 2 if it is wired, then lead 3 if it is
        self.checks = probes  # after each conversion: the fewest probes that, with it, show every lead to be whole
        self.jitter = 0.0  # what noise alone does not put between two readings of `main`
        self.jitter_share = 5e-5  # and this share of it besides; together about 0.03 K
        self.swing = 1e9  # between samples of `guard`; more is hum that the input clips without a sign
        self.corrections: tuple[Step, ...] = ()  # subtracted from `main`: the third lead, thermal EMF
        self.most_emf = 1e9  # of the last correction, in ohms: more than any pair of metals gives
        self.watch: Step = None  # the first correction, at once and fast: has it moved since it was measured?
        self.watch_jitter = 0.0
        self.range = ""  # names the input calibration that applies: `ohm.` or `mV.`, and a word
        self.lowest, self.highest = -1e9, 1e9  # signal that this front end can measure
        # Checks in the background:
        self.leads: tuple[tuple[int, Step, float], ...] = ()  # (terminal, its ohms, their uncertainty)
        self.loop: tuple[Step, Step] | None = None  # a thermocouple's ohms, and the part of them that is its EMF
        self.touch: Step = None  # a probe that conducts only if the two sensors touch
        self.leak: Step = None  # a probe that conducts only if the front end is faulty

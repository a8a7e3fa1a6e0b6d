"""The terms of a measuring chain, from the sensor to the loop current."""

from dataclasses import dataclass

from headtx.sensors import catalog
from headtx_tools import payload
from headtx_tools.errors import UserError
from headtx_tools.uncertainty import classes
from headtx_tools.uncertainty.board import Board, Error
from headtx_tools.uncertainty.budget import GROUPS, OWN, Budget, Term
from headtx_tools.uncertainty.configuration import OWN_CURVES, Configuration
from headtx_tools.uncertainty.dual_input import DualInput
from headtx_tools.uncertainty.single_input import SingleInput

_MODELS: dict[str, type[Board]] = {"ad7124+ad5421": DualInput, "ads1220+dac161s997": SingleInput}

# Assumed, where the user says nothing.
THREE_WIRE_MISMATCH_OHMS = 0.05
TWO_WIRE_LEADS_OHMS = 0.5
TWO_WIRE_SHARE = 0.1  # of `lead_ohms`: copper over ±25 K

_LOOP_SPAN_UA = 16_000


@dataclass(frozen=True)
class Conditions:
    """What the settings do not say."""

    board: str
    celsius: float
    class_name: str | None = None
    calibrated: bool = False
    terminals_c: float = 25
    swing_k: float = 10
    lead_error_ohms: float | None = None
    junction_error_k: float | None = None


def budget(setup: Configuration, conditions: Conditions, own: list[Term], coverage_factor: float) -> Budget:
    """A term of the user's own that is named as a group takes that group's place."""
    sensor, celsius = setup.sensor, conditions.celsius
    if not sensor.low_c <= celsius <= sensor.high_c:
        raise UserError(
            f"{celsius:g} °C is outside {sensor.name}'s range; use {sensor.low_c:g} to {sensor.high_c:g} °C"
        )
    chain = _Chain(setup, conditions)
    makers = (chain.sensor, chain.leads, chain.junction, chain.transmitter, chain.loop)
    terms = []
    for group, make in zip(GROUPS, makers, strict=True):
        terms += [term for term in own if term.group == group] or make()
    terms += [term for term in own if term.group == OWN]

    wiring = f"{setup.wires}-wire" if sensor.signal == catalog.RESISTANCE else f"{setup.junction} junction"
    title = (
        f"{sensor.name}, {wiring}, at {celsius:g} °C; 4 to 20 mA is {setup.lower_c:g} to {setup.upper_c:g} °C; "
        f"{conditions.board} board, {'calibrated' if conditions.calibrated else 'not calibrated'}"
    )
    return Budget(title, celsius, tuple(terms), coverage_factor, tuple(chain.notes()))


class _Chain:
    def __init__(self, setup: Configuration, conditions: Conditions) -> None:
        self._setup, self._given = setup, conditions
        model = payload.for_chips(conditions.board, _MODELS, "error model")
        self._board = model(conditions.calibrated, conditions.swing_k, setup.filter)
        if self._board.inputs == 1 and (setup.number == 2 or setup.source != "sensor1" or setup.junction == "other"):
            raise UserError(f"{conditions.board} has one input, and these settings need two; choose another --board")
        self._resistive = setup.sensor.signal == catalog.RESISTANCE
        self._slope = setup.sensor.slope(conditions.celsius)
        self._junction_c = setup.junction_c if setup.junction == "fixed" else conditions.terminals_c
        if not self._slope:
            raise UserError(f"the {setup.sensor.name} curve is flat at {conditions.celsius:g} °C; check its settings")
        if conditions.lead_error_ohms is not None and not self._resistive:
            raise UserError("--lead-error is for resistance sensors; add a cable with --term leads=KELVIN")
        if conditions.junction_error_k is not None and self._resistive:
            raise UserError(f"--junction-error: {setup.sensor.name} has no cold junction; leave the option out")

    def sensor(self) -> list[Term]:
        name, class_name = self._setup.sensor.name, self._given.class_name
        known = [each.name for each in classes.classes(name)]
        if not known or (name in OWN_CURVES and not class_name):
            raise UserError(
                f"no tolerance class applies to {name}; give its own figure, such as --term sensor=0.03:normal "
                "for a certificate's 0.03 K at k = 2"
            )
        class_name = class_name or next(usual for usual in ("B", "2", "DIN") if usual in known)
        try:
            kelvin = classes.tolerance(name, class_name, self._given.celsius)
        except UserError as error:
            raise UserError(f"{error} (--class, or --term sensor=KELVIN)") from None
        basis = "the class's limit" if self._given.class_name else "assumed class; see --class"
        return [Term("sensor", f"class {classes.find(name, class_name).name}", kelvin, basis)]

    def leads(self) -> list[Term]:
        ohms, wires = self._given.lead_error_ohms, self._setup.wires
        if not self._resistive or (wires == 4 and ohms is None):
            return []
        basis = "" if ohms is not None else "assumed: "
        if ohms is None:
            two_wire = TWO_WIRE_SHARE * self._setup.lead_ohms or TWO_WIRE_LEADS_OHMS
            ohms = THREE_WIRE_MISMATCH_OHMS if wires == 3 else two_wire
        return [Term("leads", "mismatch" if wires == 3 else "not subtracted", ohms / self._slope, f"{basis}{ohms:g} Ω")]

    def junction(self) -> list[Term]:
        if self._resistive:
            return []
        # An error at the junction is a voltage, which is worth more or less at the hot end.
        weight = self._setup.sensor.slope(self._junction_c) / self._slope

        def term(name: str, kelvin: float, basis: str = "") -> Term:
            return Term("junction", name, kelvin * weight, f"{basis}{kelvin:.3g} K × {weight:.3g}")

        if self._given.junction_error_k is not None:
            return [term("temperature", self._given.junction_error_k)]
        if self._setup.junction != "internal":
            raise UserError(f"the junction is {self._setup.junction}; say how well it is known with --junction-error K")
        return [term(error.name, error.size, error.basis) for error in self._board.junction(self._junction_c)]

    def transmitter(self) -> list[Term]:
        sensor = self._setup.sensor
        signal = sensor.signal_at(self._given.celsius)
        largest = max(abs(sensor.signal_at(end)) for end in (sensor.low_c, sensor.high_c))
        if self._resistive:
            errors = self._board.resistance(signal, largest, self._setup.wires)
        else:
            errors = self._board.voltage(signal - sensor.signal_at(self._junction_c), largest)
        return _terms("transmitter", errors, 1 / self._slope)

    def loop(self) -> list[Term]:
        return _terms("loop", self._board.loop(), abs(self._setup.upper_c - self._setup.lower_c) / _LOOP_SPAN_UA)

    def notes(self) -> list[str]:
        setup = self._setup
        left_out = "self-heating" if self._resistive else "extension cable"
        notes = [
            "The board's terms are calculated from data sheets or assumed, not measured.",
            f"Not included unless you add them with --term: heat loss, {left_out}, ageing, the receiving instrument.",
        ]
        if not min(setup.lower_c, setup.upper_c) <= self._given.celsius <= max(setup.lower_c, setup.upper_c):
            notes.append("Warning: the loop cannot carry this temperature; give its real range with --range.")
        if setup.source not in ("sensor1", "sensor2"):
            notes.append(f"Warning: output.source is {setup.source}, but this budget is for one sensor alone.")
        return notes


def _terms(group: str, errors: list[Error], kelvin_each: float) -> list[Term]:
    return [Term(group, error.name, error.size * kelvin_each, error.basis, error.distribution) for error in errors]

"""One sensor on a multiplexed converter: its signal, less the third lead and any thermal EMF."""

from headtx.frontends.circuit import Circuit
from headtx.frontends.gauge import Gauge
from headtx.frontends.interface import LOOP_OHMS_PER_MV, UNCONFIRMED, Fault, Loop, Sample
from headtx.frontends.track import Track

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.frontends.interface import Request, Task
    from headtx.frontends.plan import Multiplexer

_REFRESH_US = 2_400_000  # of a correction. They change slowly, and each costs a whole conversion
_HUM_LASTS_MS = 2000  # then it is measured again, in case it has gone
_UNMEASURABLE_OHMS = 9999.0
_CURRENT_SHARE = 0.1  # how far the test current may be off
_CALM_MV = 0.03  # from one conversion to the next
_STRAY_HUM_MV = 1  # worth reporting at the frequency that is not the one set
_HEAVY_HUM_MV = 60  # worth reporting with any filter
_LEAKED_HUM_MV = 0.2  # worth reporting if the filter leaves as much: 2 K on a Pt100


class MultiplexedAcquisition:
    def __init__(self, multiplexer: "Multiplexer", index: int, request: "Request", clock: "Clock") -> None:
        plan = self._plan = multiplexer.plan(index, request)
        self.range, self.jitter, self.reach = plan.range, plan.main.noise.jitter, plan.reach
        self.slowness = plan.slowness
        self.leads = tuple((terminal, uncertainty) for terminal, _, uncertainty in plan.leads)
        self._clock = clock
        self._mains_hz = request.mains_hz
        circuit = self._circuit = Circuit(multiplexer, plan, clock)
        self._main = Gauge(circuit, plan.main, request.mains_hz, clock)
        self._lead = plan.third_lead and Gauge(circuit, plan.third_lead, request.mains_hz, clock)
        self._emf = plan.emf and Gauge(circuit, plan.emf, request.mains_hz, clock)
        self._loop = [Gauge(circuit, quantity, request.mains_hz, clock) for quantity in plan.loop or ()]
        self._hum_measured = clock.now
        self._due: list[Gauge] = []  # corrections that must be measured before the next sample

    def resume(self, other: "MultiplexedAcquisition") -> None:
        self._circuit.whole = other._circuit.whole and not other._due
        for new, old in ((self._main, other._main), (self._lead, other._lead), (self._emf, other._emf)):
            if new and old:
                new.track, new.burst.hum, new.burst.hz = old.track, old.burst.hum, old.burst.hz

    def read(self) -> "Task[Sample]":
        circuit, main, lead, emf = self._circuit, self._main, self._lead, self._emf
        if not circuit.whole:
            main.track = Track(self._clock)  # no conversion continues a line from before a break
            self._due = [gauge for gauge in (emf, lead) if gauge]
            yield from circuit.probe()
        elif not self._due:
            self._choose_correction()
        emf_before = emf.track.value if emf and emf.track.stamp is not None else None
        while self._due:
            yield from self._due[0].measure()
            yield from circuit.check()
            self._due.pop(0)

        if main.burst.hum and not 0 <= self._clock.since(self._hum_measured) < _HUM_LASTS_MS:
            main.burst.hum_is_known, self._hum_measured = False, self._clock.now
        yield from main.measure()
        seen_us = 0 if main.jumped_at is None else self._clock.between(main.jumped_at, self._clock.micros())
        # Leads that change would pass for temperature.
        if lead and not (yield from lead.holds()):
            self._due.append(lead)
        # An EMF that has jumped must still be so after the conversion.
        if emf and emf_before is not None and abs(emf.track.value - emf_before) > emf.noise.quick + 2 * emf.leak:
            self._due.append(emf)
        yield from circuit.check()
        if self._due:
            raise Fault(UNCONFIRMED, "")
        stamp, signal = main.track.stamp, main.track.value
        if lead:
            signal -= lead.at(stamp)
        if emf:
            signal -= emf.track.value
        return Sample(signal, stamp, main.steady, seen_us // 1000)

    def forget(self) -> None:
        self._circuit.whole = False

    def hum(self) -> str:
        main = self._main
        burst = main.burst
        if not burst.hum:
            return ""
        if burst.hz != self._mains_hz and burst.hum > _STRAY_HUM_MV * main.noise.per_mv:
            return f"it is at {burst.hz} Hz; set mains_hz={burst.hz}"
        if main.leak > _LEAKED_HUM_MV * main.noise.per_mv or burst.hum > _HEAVY_HUM_MV * main.noise.per_mv:
            return (
                f"more than this filter rejects at mains_hz={self._mains_hz}; shield the cable, or use a slower filter"
            )
        return ""

    def lead_ohms(self, terminal: int) -> "Task[float]":
        _, ohms = yield from self._circuit.point(
            next(step for number, step, _ in self._plan.leads if number == terminal)
        )
        if ohms == ohms:
            yield from self._circuit.check()
            return ohms
        yield from self._circuit.probe()
        return _UNMEASURABLE_OHMS

    def is_calm(self) -> bool:
        return abs(self._main.track.change) < _CALM_MV and self._main.jumped_at is None

    def loop(self, above: float = 0.0, below: float = 0.0) -> "Task[Loop]":
        """The source's EMF looks like ohms, so it is measured next and taken away."""
        both, emf = self._loop
        yield from self._measure_once(both)
        signal_ohms = self._main.track.value * LOOP_OHMS_PER_MV
        rough = Loop(
            both.track.value - signal_ohms, _CURRENT_SHARE * abs(signal_ohms) + both.leak, self._main.track.value
        )
        if above + rough.uncertainty < rough.ohms < below + rough.uncertainty:
            return rough
        yield from self._measure_once(emf)
        # If the EMF was moving, or has begun to.
        moved = self._main.track.per_us * self._clock.between(both.track.stamp, emf.track.stamp) * LOOP_OHMS_PER_MV
        moved = max(abs(moved), 2 * abs(emf.track.change) if emf.jumped_at is not None and not emf.steady else 0)
        millivolts = emf.track.value / LOOP_OHMS_PER_MV
        return Loop(both.track.value - emf.track.value, moved + both.leak + emf.leak, millivolts)

    def isolation(self, other_is_on: bool) -> "Task[tuple[bool, bool]]":
        plan, conducts = self._plan, self._circuit.conducts
        if plan.leak and (yield from conducts(plan.leak)):
            return True, False
        return False, bool(plan.touch and other_is_on and (yield from conducts(plan.touch)))

    def _measure_once(self, gauge: Gauge) -> "Task[None]":
        """If the signal moves meanwhile, a new sample is needed more."""
        gauge.burst.hum, gauge.burst.hz = self._main.burst.hum * LOOP_OHMS_PER_MV, self._main.burst.hz
        yield from gauge.measure(1)
        yield from self._circuit.check()

    def _choose_correction(self) -> None:
        """One at the most, so that no sample is very late."""
        refresh_us = _REFRESH_US * (1 if self._main.jumped_at is None else 2)  # a lively signal leaves little time
        for gauge in (self._emf, self._lead):
            if gauge and not 0 <= self._clock.between(gauge.track.stamp, self._clock.micros()) < refresh_us:
                self._due.append(gauge)
                break
        if self._lead and self._lead.moving and self._lead not in self._due:
            self._due.append(self._lead)

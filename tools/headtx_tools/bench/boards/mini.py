"""The board with one input: a Pico with an ADS1220 and a DAC161S997, and no modem."""

from headtx_tools.bench.analog.front_end import FrontEnd
from headtx_tools.bench.analog.single_input import SingleInput
from headtx_tools.bench.analog.tolerances import Tolerances
from headtx_tools.bench.boards.board import Board
from headtx_tools.bench.boards.full import PICO
from headtx_tools.bench.chips.ads1220 import Ads1220
from headtx_tools.bench.chips.dac161s997 import Dac161s997
from headtx_tools.bench.chips.violations import Violations
from headtx_tools.bench.world import World

_READY_GPIO = 20


class Mini(Board[Dac161s997]):
    def __init__(self, world: World, *, ideal: bool, seed: int) -> None:
        violations = Violations()
        front_end = FrontEnd(SingleInput(Tolerances("front end", ideal=ideal, seed=seed)), world)
        adc = Ads1220(front_end, Tolerances("adc", ideal=ideal, seed=seed), violations)
        dac = Dac161s997(world, Tolerances("dac", ideal=ideal, seed=seed), violations)
        super().__init__(PICO._replace(modem=None), adc, dac, world, violations, seed)
        self._ready_pin = adc.ready_pin

    def pin_read(self, t: float, gpio: int) -> bool | None:
        if gpio != _READY_GPIO:
            return super().pin_read(t, gpio)
        self.advance(t)
        return self._ready_pin(t)

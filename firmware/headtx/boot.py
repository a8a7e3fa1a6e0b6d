"""Start-up and the last resort. Whatever goes wrong, the loop goes to the alarm current and the board restarts."""

import gc
from time import sleep_ms

import board
import machine
import micropython

from headtx import restarts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.process.loop import Dac

_ALARM_MA = 3.5
_WATCHDOG_MS = 2000  # a save may erase two sectors, of up to 400 ms each
_STARTING_MS = 8000  # the loop is at the alarm current meanwhile
_DRAIN_MS = 50
# Nothing on the heap ever moves. What lasts is made now, and among much garbage it would leave no large gap.
_LOADING_GARBAGE_BYTES = 40000


def run() -> None:
    """Returns only for `service`."""
    contact = machine.Pin(board.PINS["contact"], machine.Pin.OUT, value=0)
    dac = board.dac()
    # After a reset of the CPU alone, the loop still carries the last value.
    _alarm(dac, contact)
    restart = restarts.cause()
    if restart[0] != restarts.SERVICE and _operate(dac, contact, restart) != restarts.SERVICE:
        machine.reset()
    micropython.kbd_intr(3)


def _operate(dac: "Dac", contact: machine.Pin, restart: tuple[str, str]) -> str:
    watchdog = machine.WDT(timeout=_STARTING_MS)
    try:
        gc.threshold(_LOADING_GARBAGE_BYTES)
        # Imported here, so that a broken module is a crash like any other.
        from headtx.runner import Runner

        runner = Runner(dac, contact, watchdog, restart)
        gc.threshold(-1)
        machine.WDT(timeout=_WATCHDOG_MS)
        wish = runner.run()
    except Exception as error:
        gc.collect()
        _alarm(dac, contact)
        restarts.record_crash(error)
        return restarts.CRASH
    _alarm(dac, contact)
    sleep_ms(_DRAIN_MS)
    if wish == restarts.SERVICE and board.mcu.stop_watchdog():
        return wish
    restarts.announce(wish)
    return restarts.RESTART


def _alarm(dac: "Dac", contact: machine.Pin) -> None:
    contact(0)
    try:
        dac.start(_ALARM_MA)
    except Exception:
        pass  # It hears nothing more, so its own watchdog gives the alarm.

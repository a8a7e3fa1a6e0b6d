"""`headtx loop-test`."""

import click

from headtx_tools.client import Reply
from headtx_tools.terminal.options import Options
from headtx_tools.terminal.talking import number, opened, port_options, progress, reported, show, talk
from headtx_tools.views import display

_STEPS_MA = (4, 12, 20)
_SPARE_SECONDS = 15  # a step ends by itself this much later, should the tool be cut off
_RETURN_SECONDS = 0.5


@click.command("loop-test")
@click.argument("current", metavar="[MA|off]", required=False)
@click.argument("seconds", required=False)
@click.option(
    "--hold", type=click.IntRange(1, 3600), default=4, metavar="S", help="Seconds for each step; 4 by default."
)
@port_options
@click.pass_obj
def command(options: Options, current: str | None, seconds: str | None, hold: int) -> None:
    """Step the loop through 4, 12 and 20 mA, or hold one current.

    The control system sees these currents: put its loop in manual first. The steps say what it should show, and end
    with the real measurement; the exit status is 1 if a current could not be driven or the transmitter reports a
    failure. A current given as MA lasts for SECONDS, 300 by default.

    \b
    Examples:
      headtx loop-test
      headtx loop-test 12 60
      headtx loop-test off
    """
    if current is None:
        _steps(options, hold)
    elif current.lower() == "off":
        talk(options, lambda transmitter: transmitter.loop_test("off"), lambda reply: ["The loop test has ended."])
    else:
        with reported(options):
            ma, limit = number("MA", current), None if seconds is None else number("SECONDS", seconds)
        talk(options, lambda transmitter: transmitter.loop_test(ma, limit), _held)


def _held(reply: Reply) -> list[str]:
    return [f"The loop is set to {reply['loop_ma']:g} mA for {reply['seconds']:g} s; `headtx loop-test off` ends it."]


def _steps(options: Options, hold: int) -> None:
    steps = []
    with opened(options) as transmitter:
        settings, unit = transmitter.get("output")["settings"], transmitter.read()["unit"]
        lower, upper = settings["output.lower"], settings["output.upper"]
        try:
            for ma in _STEPS_MA:
                value = lower + (upper - lower) * (ma - 4) / 16
                transmitter.loop_test(ma, hold + _SPARE_SECONDS)
                _say(options, f"{ma:2} mA: the control system should show {display.quantity(value, unit)}")
                with progress(f"Holding {ma} mA for {hold} s"):
                    transmitter.sleep(hold)
                    reading = transmitter.read()
                driven = reading["loop_ma"] == ma and "dac" not in reading["diagnostics"]
                steps.append({"loop_ma": ma, "value": value, "unit": unit, "driven": driven})
                if not driven:
                    _say(options, f"       NOT DRIVEN: {display.reading_line(reading)}")
        except KeyboardInterrupt:
            transmitter.loop_test("off")
            raise
        transmitter.loop_test("off")
        transmitter.sleep(_RETURN_SECONDS)
        reading = transmitter.settled()
    passed = all(step["driven"] for step in steps) and reading["status"] != "F"
    reply = {"ok": True, "passed": passed, "steps": steps, "reading": reading}
    show(options, reply, ["", "Back to the measurement:", *display.reading_lines(reading)])
    if not passed:
        click.get_current_context().exit(1)


def _say(options: Options, line: str) -> None:
    if not options.json:
        click.echo(line)

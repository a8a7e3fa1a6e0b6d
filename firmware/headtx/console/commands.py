"""The console's commands.

A command returns its reply. If it must write flash or change the measurement, it returns instead a function that does
so and gives the reply; that is called at the next quiet moment.
"""

from headtx.console import actions, calibrating, configuring, reports
from headtx.console.reply import Table, ok
from headtx.names import nearest
from headtx.settings.kinds import shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from headtx.console.session import Session

    Handler = Callable[[Session, list[str]], Table | Callable[[], Table]]

_ANY = 999


class Command:
    def __init__(self, usage: str, least: int, most: int, run: "Handler", does: str, quick: bool = False) -> None:
        self.name = usage.split(" ")[0]
        self.usage = usage
        self.least, self.most = least, most  # arguments
        self.run = run
        self.does = does
        self.quick = quick  # so cheap that it never has to wait


def _help(session: "Session", arguments: list[str]) -> Table:
    if not arguments:
        return ok(("commands", Table((command.usage, command.does) for command in COMMANDS)))
    for command in COMMANDS:
        if command.name == arguments[0].lower():
            return ok(("commands", Table(((command.usage, command.does),))))
    return configuring.explain(session, arguments[0])


COMMANDS = (
    Command("help [COMMAND|SETTING]", 0, 1, _help, "List the commands, or explain one command or setting"),
    Command("info", 0, 0, reports.info, "Version, board, last restart, operating hours, write protection", True),
    Command("read", 0, 0, reports.read, "The values, the current, the status and the diagnostics", True),
    Command("wiring", 0, 0, reports.wiring, "Raw signals, lead and loop resistances, and the loop's voltage"),
    Command("get [NAME]", 0, 1, configuring.get, "All settings, one, or a group such as sensor1"),
    Command("set NAME=VALUE ...", 1, _ANY, configuring.set_, "Change settings and store them: all, or none"),
    Command("schema", 0, 0, configuring.schema, "Every setting and diagnostic, described for programs"),
    Command("factory-reset [NAME=VALUE ...]", 0, _ANY, configuring.factory_reset, "The defaults, with these changes"),
    Command("log [BEFORE]", 0, 1, reports.log, "The last 20 events, or the 20 before event number BEFORE"),
    Command("recorder", 0, 0, reports.recording, "The flight recording around the last failure"),
    Command("extremes [reset [1|2]]", 0, 2, actions.extremes, "Lowest and highest values; reset the sensors'"),
    Command("baseline 1|2", 1, 1, actions.baseline, "Learn a thermocouple's loop resistance afresh"),
    Command("loop-test MA|off [SECONDS]", 1, 2, actions.loop_test, "Drive a fixed current, for 300 s by default"),
    Command("simulate pv|sensor1|sensor2=VALUE|off [SECONDS]", 1, 2, actions.simulate, "Pretend a value, likewise"),
    Command("detect", 0, 0, actions.detect, "Measure what is wired to each input; the loop alarms meanwhile"),
    Command(
        "calibrate TARGET VALUE|clear TRIM|undo|load TRIM=POINTS ...",
        1,
        _ANY,
        calibrating.calibrate,
        "Trim sensor1, sensor2, input1, input2, junction or loop to a reference VALUE",
    ),
    Command("calibration", 0, 0, calibrating.calibration, "The trims, and how the last point is getting on"),
    Command("lock PASSWORD", 1, 1, actions.lock, "Refuse every change until `unlock`"),
    Command("unlock PASSWORD", 1, 1, actions.unlock, "Remove the password"),
    Command("echo on|off", 1, 1, actions.echo, "Show what is typed, for a person at a terminal"),
    Command("restart", 0, 0, actions.restart, "Restart; the loop goes to the low alarm meanwhile"),
    Command("service", 0, 0, actions.service, "Stop at the low alarm and leave for the REPL, for an upgrade"),
)


def find(word: str, arguments: int) -> Command:
    for command in COMMANDS:
        if command.name == word.lower():
            if not command.least <= arguments <= command.most:
                raise ValueError(f"{'too few' if arguments < command.least else 'too many'} words; use {command.usage}")
            return command
    guess = nearest(word[:16], (command.name for command in COMMANDS))
    raise ValueError(f"there is no command {shown(word)}; the nearest is {guess}, and `help` lists them all")

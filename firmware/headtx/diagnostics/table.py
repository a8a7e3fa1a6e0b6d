"""Every diagnostic, with its NAMUR NE 107 category, its meaning and its remedy."""

from headtx.diagnostics.status import CHECK, FAILURE, MAINTENANCE, OK, OUT_OF_SPEC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.settings.values import Settings


class Diagnostic:
    def __init__(self, name: str, category: str, meaning: str, remedy: str, hard: bool = False) -> None:
        self.name = name
        self.category = category  # the default
        self.setting = "" if category in (FAILURE, CHECK) else "category." + name  # which changes it
        self.meaning = meaning
        self.remedy = remedy
        self.hard = hard  # a value is lost; if the output needs it, the loop alarms whatever the category


def _sensor(n: str) -> tuple[Diagnostic, ...]:
    return (
        Diagnostic(n + ".open", MAINTENANCE, "The sensor circuit is open", "Check the lead named in the detail", True),
        Diagnostic(n + ".short", MAINTENANCE, "The sensor is shorted", "Check the cable and the inset", True),
        Diagnostic(
            n + ".range",
            MAINTENANCE,
            "The signal is outside the sensor's range",
            "Check the sensor's type and wiring, and the process",
            True,
        ),
        Diagnostic(
            n + ".intermittent",
            MAINTENANCE,
            "The sensor dropped out briefly three times, less than a minute apart",
            "Tighten the terminals and look for a cracked lead",
        ),
        Diagnostic(
            n + ".lead_resistance",
            MAINTENANCE,
            "A lead's resistance is above its limit",
            "Clean or replace the lead named in the detail",
        ),
        Diagnostic(
            n + ".loop_resistance",
            MAINTENANCE,
            "The thermocouple's resistance has risen (wear) or fallen (a short along the cable)",
            "Inspect the thermocouple and its cable; after replacing either, send `baseline`",
        ),
        Diagnostic(
            n + ".reversed",
            MAINTENANCE,
            "The readings suggest a thermocouple with its wires swapped",
            "Put plus on terminal 1 and minus on terminal 4",
        ),
    )


DIAGNOSTICS = (
    (
        Diagnostic("starting", FAILURE, "There is no checked reading yet", "Wait two seconds"),
        Diagnostic("detecting", FAILURE, "The terminals are being probed for `detect`", "Wait a few seconds"),
        Diagnostic("adc", FAILURE, "The converter or its front end is faulty", "Check its supply and SPI wires", True),
        Diagnostic("dac", FAILURE, "The loop driver is faulty", "Check the loop's power and the SPI wires", True),
        Diagnostic(
            "memory",
            FAILURE,
            "What was stored in flash cannot be read",
            "Send `factory-reset` with your settings; for calibration.dat, `calibrate clear all`",
            True,
        ),
        Diagnostic(
            "loop_supply",
            FAILURE,
            "The loop has too little voltage for the current, so it is held at the low alarm",
            "Raise the supply or lower the load",
            True,
        ),
        Diagnostic("loop_test", CHECK, "The loop carries a fixed test current", "Send `loop-test off`, or wait"),
        Diagnostic("simulated", CHECK, "A sensor or the output is simulated", "Send `simulate off`, or wait"),
        Diagnostic(
            "junction",
            MAINTENANCE,
            "The cold-junction temperature is not known",
            "Check the terminals' temperature sensor, or use a fixed junction",
            True,
        ),
    )
    + _sensor("sensor1")
    + _sensor("sensor2")
    + (
        Diagnostic("backup_active", MAINTENANCE, "One sensor carries the output alone", "Mend the other sensor"),
        Diagnostic("drift", MAINTENANCE, "The two sensors disagree", "Recalibrate or replace the inset"),
        Diagnostic("sensors_touch", MAINTENANCE, "The two sensors are in contact", "Check their insulation"),
        Diagnostic("saturated", OUT_OF_SPEC, "The current is held at 3.8 or 20.5 mA", "Widen the output's range"),
        Diagnostic("terminals", OUT_OF_SPEC, "The terminals are outside -40 to 85 °C", "Move or shield the housing"),
        Diagnostic("low_supply", OUT_OF_SPEC, "The loop's voltage is low", "Raise the supply or lower the load"),
        Diagnostic("limit.low", OK, "The value is below the low process limit", "Check the process"),
        Diagnostic("limit.high", OK, "The value is above the high process limit", "Check the process"),
        Diagnostic("multidrop", OK, "The current is fixed at 4 mA and means nothing", "Set hart.loop_current=true"),
        Diagnostic("records", MAINTENANCE, "A log or counter could not be read or stored", "Restart; else reflash"),
    )
)

BY_NAME = {diagnostic.name: diagnostic for diagnostic in DIAGNOSTICS}
NAMES = tuple(diagnostic.name for diagnostic in DIAGNOSTICS)
HARD = tuple(diagnostic.name for diagnostic in DIAGNOSTICS if diagnostic.hard)


def categories(settings: "Settings") -> dict[str, str]:
    """Each diagnostic's category under these settings."""
    chosen = {row.name: settings.texts.get(row.setting, row.category) for row in DIAGNOSTICS}
    if settings.texts["drift.action"] == "alarm":
        chosen["drift"] = FAILURE
    return chosen

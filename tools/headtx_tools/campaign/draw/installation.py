"""The sensors, their wiring, and the settings at power-on."""

from headtx_tools.bench.analog import elements
from headtx_tools.campaign.draw.story import Keys, Story, key
from headtx_tools.campaign.units import from_celsius

THERMOCOUPLES = ["K"] * 3 + [*"EJNRSTLU"]
KINDS = ["Pt100"] * 6 + ["Pt50", "Pt500", "Pt1000", "Ni100", "Ni1000", "Cu10", "NTC2252", *THERMOCOUPLES]
COMBINED = ["backup", "backup", "average", "difference", "minimum", "maximum", "range_switch"]
SOURCES = [*COMBINED, "sensor1", "sensor2"]
DAMPINGS = (0, 0, 0, 0.5, 3, 60)
FILTERS = ("normal", "normal", "precise", "fast")

_COLDEST = {"NTC2252": -20.0, "NTC10k": 5.0}  # for which every board's input has room


def some_kinds(story: Story, choices: list[str] = KINDS) -> list[str]:
    return [story.random.choice(choices) for _ in range(story.random.choice((1, story.inputs)))]


def install(story: Story, kinds: list[str], sources: list[str] = SOURCES, *, twins: bool = False) -> None:
    """`twins` measure one process. Other pairs never agree, so a mended one is let back without agreeing."""
    random = story.random
    story.kinds = kinds
    story.low = max(_COLDEST.get(kind, elements.limits(kind)[0] + 100) for kind in kinds)
    story.high = min(elements.limits(kind)[1] - 10 for kind in kinds)
    unit = random.choice("CCFKR")
    story.settings = {
        "unit": unit,
        **output(story, "sensor1" if len(kinds) == 1 else random.choice(sources), unit),
        "output.damping": random.choice(DAMPINGS),
        "output.alarm": random.choice(("high", "low")),
        "filter": random.choice(FILTERS),
        "mains_hz": story.world["mains_hz"],
        "spike_filter": story.chance(0.5),
    }
    if len(kinds) == 2:
        story.settings["output.one_failed"] = random.choice(("continue", "continue", "alarm"))
        if not twins:
            story.settings["output.return_within"] = 0
    for index in range(len(kinds)):
        _connect(story, index)


def output(story: Story, source: str, unit: str) -> Keys:
    """The settings for a source, with a range that takes in all that the process does."""
    span = story.high - story.low
    difference = source == "difference"
    ends = [-span, span] if difference else [story.low, story.high]
    if story.chance(0.2):
        ends.reverse()
    lower, upper = (round(from_celsius(end, unit, difference=difference), 3) for end in ends)
    settings = {"output.source": source, "output.lower": lower, "output.upper": upper}
    if source == "range_switch":
        settings["range_switch.threshold"] = round(from_celsius(story.celsius(), unit), 3)
    return settings


def add_faint_hum(story: Story) -> None:
    if story.settings["filter"] != "fast":
        for index in range(len(story.kinds)):
            story.world[key(index, "hum_mv")] = story.random.choice((0, 0, 0.3))


def _connect(story: Story, index: int) -> None:
    kind = story.kinds[index]
    wires = 2 if elements.is_thermocouple(kind) else story.random.choice((2, 3, 4))
    lead = story.random.choice((0.1, story.number(0, 50)))
    story.settings |= {key(index, "type"): kind, key(index, "wires"): wires}
    story.world[key(index, "leads")] = [story.number(0, 50) for _ in range(4)] if wires == 4 else lead
    if not elements.is_thermocouple(kind):
        story.settings[key(index, "lead_ohms")] = round(2 * lead, 3)
        story.world[key(index, "emf_uv")] = story.number(-100, 100)

"""Random scenarios. They hold only faults that the hardware can detect; docs/safety.md lists the others."""

from headtx_tools import payload
from headtx_tools.campaign.draw import plots
from headtx_tools.campaign.draw.changes import changes
from headtx_tools.campaign.draw.replacement import replacement
from headtx_tools.campaign.draw.story import Story

# A seed follows one plot, which keeps it short. Each row: its weight, and the inputs that it needs.
_PLOTS = (
    (plots.faults, 44, 1),
    (changes, 16, 1),
    (plots.hum, 14, 1),
    (plots.shorted_thermocouple, 10, 1),
    (replacement, 10, 2),
    (plots.converter_drift, 6, 1),
)


def scenario_text(seed: int, board: str) -> str:
    """A scenario file. Its first line names the plot."""
    story = Story(seed, 1 if "input2" in payload.lacks(board) else 2)
    weights = [weight if inputs <= story.inputs else 0 for _, weight, inputs in _PLOTS]
    [(plot, _, _)] = story.random.choices(_PLOTS, weights)
    plot(story)
    return f"# Plot: {plot.__name__.replace('_', ' ')}.\n{story.text()}"

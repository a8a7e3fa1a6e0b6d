"""The manual's pictures of the firmware on the bench."""

from collections.abc import Iterator
from typing import Any

from headtx_tools.bench.report import plot, screen
from headtx_tools.bench.scenario import demonstration, from_table
from headtx_tools.bench.session import Session, run
from headtx_tools.views import recording

_SETTINGS = {"tag": "TT-101 Reactor inlet", "sensor1.wires": 4}
_DISPLAYS: dict[str, dict[str, Any]] = {
    "ok": {},
    "failed": {"sensor1.open": [2]},
    "simulated": {"console": "simulate pv=25"},
}


def pictures() -> Iterator[tuple[str, bytes]]:
    """Each file's name, and its PNG."""
    yield "demo.png", plot.render(run(demonstration()), "make demo: the firmware on the virtual bench", "png")
    for name, event in _DISPLAYS.items():
        yield f"display-{name}.png", _display(event)
    yield "recorder.png", _recording()


def _display(event: dict[str, Any]) -> bytes:
    world = {"sensor1.celsius": 67.89, "display": "ok"}
    table = {"duration": 5, "ideal": True, "settings": _SETTINGS, "world": world, "at": [{"t": 2, **event}]}
    shown = run(from_table(table if event else table | {"at": []})).display
    assert shown is not None
    return screen.render(shown)


def _recording() -> bytes:
    world = {"sensor1.celsius": 60, "sensor1.leads": 2}
    events = [{"t": 15, "sensor1.leads": [2, 2, 70, 2], "over": 22}, {"t": 44, "sensor1.open": [3]}]
    with Session(from_table({"duration": 60, "settings": _SETTINGS, "world": world, "at": events})) as session:
        session.run_until(60)
        return recording.render(session.ask("recorder"), "png")

"""Which pictures there are, and where they go."""

import ast
from pathlib import Path

from drawings import front_end, terminals, wiring

ROOT = Path(__file__).resolve().parents[2]

MODULES = {
    "pico": wiring.Module("Raspberry Pi Pico", gpio_prefix="GP", supply_pin="VSYS", supply_diode=True),
    "esp32": wiring.Module("ESP32-DevKitC", gpio_prefix="GPIO", supply_pin="5V", supply_diode=False),
}


def read_pins(board: str) -> dict[str, int]:
    """A board's `PINS`. The file is parsed, because importing it needs `machine`."""
    path = ROOT / "boards" / board / "board.py"
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        match node:
            case (
                ast.Assign(targets=[ast.Name("PINS")], value=ast.Dict() as literal)
                | ast.AnnAssign(target=ast.Name("PINS"), value=ast.Dict() as literal)
            ):
                return dict(ast.literal_eval(literal))
    raise ValueError(f"{path} has no PINS; write it as a dict literal at the top level")


def pictures() -> dict[Path, str]:
    """Every picture's SVG text, by the file that holds it."""
    drawn = {
        ROOT / "docs/images/front-end.svg": front_end.draw(),
        ROOT / "docs/images/terminals.svg": terminals.draw(),
    }
    for board, module in MODULES.items():
        drawn[ROOT / "boards" / board / "wiring.svg"] = wiring.draw(module, read_pins(board))
    return drawn

"""`headtx build`"""

from pathlib import Path

import click

from headtx_tools import payload
from headtx_tools.install.build import write_tree, write_uf2
from headtx_tools.install.chips import RP2040, chip_of
from headtx_tools.install.image import MissingImageError
from headtx_tools.install.tree import compile_tree


@click.command()
@click.option("--board", default=payload.DEFAULT_BOARD, show_default=True, metavar="B", help="The board to build for.")
@click.option(
    "--output", default="build", show_default=True, type=click.Path(file_okay=False, path_type=Path), help="The folder."
)
def command(board: str, output: Path) -> None:
    """Compile the firmware, and for a Pico pack it with MicroPython in one UF2."""
    chip = chip_of(board)
    tree = compile_tree(payload.sources(board), chip)
    write_tree(output / board, tree)
    click.echo(f"{output / board}: {len(tree)} files, {sum(map(len, tree.values())) / 1000:.0f} kB")
    if chip != RP2040:
        return
    packed = output / f"headtx-{board}.uf2"
    try:
        write_uf2(packed, tree)
    except MissingImageError as error:
        click.echo(f"No UF2 was made: {error}, then build again.")
        return
    click.echo(f"{packed}: hold BOOTSEL, plug the Pico in, and copy this file to the RPI-RP2 drive.")
    click.echo("The UF2 ERASES the settings, calibration and logs. `headtx flash` upgrades a board and keeps them.")

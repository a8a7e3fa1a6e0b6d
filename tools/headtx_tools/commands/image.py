"""`headtx image`"""

import click

from headtx_tools.install import image


@click.command()
@click.option("--url", default=image.URL, metavar="URL", help="A mirror. The file must still have the right SHA-256.")
def command(url: str) -> None:
    """Download and check the stock MicroPython image for the Pico.

    The rp2040 runtime and the UF2 of `headtx build` need it. It is kept in ~/.cache/headtx/. If $HEADTX_PICO_UF2 names
    a copy, that copy is checked instead.
    """
    done = "Downloaded" if image.ensure(url) else "Found"
    click.echo(f"{done} {image.location()}; its SHA-256 is right.")

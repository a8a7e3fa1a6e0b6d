"""`headtx completion`."""

import click
from click.shell_completion import BashComplete, FishComplete, ZshComplete

_SHELLS = {"bash": BashComplete, "zsh": ZshComplete, "fish": FishComplete}
_NO_SPACE_AFTER_EQUALS = """
_headtx_assignments() {
    _headtx_completion "$@"
    if [[ ${COMPREPLY[0]} == *= ]]; then compopt -o nospace; fi
}
complete -o nosort -F _headtx_assignments headtx
"""


@click.command("completion")
@click.argument("shell", type=click.Choice(list(_SHELLS), case_sensitive=False))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print the shell script for Tab completion.

    \b
    Examples:
      eval "$(headtx completion bash)"   # in ~/.bashrc; likewise for zsh
      headtx completion fish > ~/.config/fish/completions/headtx.fish
    """
    script = _SHELLS[shell](ctx.find_root().command, {}, "headtx", "_HEADTX_COMPLETE").source()
    click.echo(script + (_NO_SPACE_AFTER_EQUALS if shell == "bash" else ""))

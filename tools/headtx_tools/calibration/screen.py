"""What is said along the way. All of it goes to standard error."""

import shutil
import sys

import click

_LOG_SECONDS = 30  # between lines of progress, where one cannot replace the last


class Screen:
    def __init__(self) -> None:
        self._width = 0  # of the line of progress that is showing
        self._logged: float | None = None

    def say(self, text: str = "") -> None:
        self.clear()
        click.echo(text, err=True)

    def progress(self, seconds: float, text: str) -> None:
        line = f"  {seconds:3.0f} s  {text}"
        if sys.stderr.isatty():
            line = line[: shutil.get_terminal_size().columns - 1]
            click.echo("\r" + line.ljust(self._width), err=True, nl=False)
            self._width = len(line)
        elif self._logged is None or not 0 <= seconds - self._logged < _LOG_SECONDS:
            click.echo(line, err=True)
            self._logged = seconds

    def clear(self) -> None:
        if self._width:
            click.echo("\r" + " " * self._width + "\r", err=True, nl=False)
        self._width, self._logged = 0, None

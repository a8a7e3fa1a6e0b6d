"""Headless Chromium, and the demonstration for it to look at."""

import shutil
from contextlib import contextmanager
from types import SimpleNamespace

from playwright.sync_api import sync_playwright

from headtx_tools.client import Transmitter
from headtx_tools.ui.demo import Demo
from headtx_tools.ui.server import serving

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@contextmanager
def chromium():
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS) as browser:
        yield browser


@contextmanager
def demonstration(board="pico", speed=1.0):
    """Gives the page's address."""
    demo = Demo(board, speed)
    with serving(demo, demo=demo) as address:
        yield address


class Doctored(Demo):
    """A demonstration whose replies pass through `edit(line, reply)`."""

    def __init__(self, edit):
        super().__init__("pico")
        self._edit = edit

    def connect(self):
        link = super().connect().link
        ask = lambda line, timeout=None: self._edit(line, link.ask(line, timeout))  # noqa: E731
        return Transmitter(SimpleNamespace(ask=ask, close=link.close))

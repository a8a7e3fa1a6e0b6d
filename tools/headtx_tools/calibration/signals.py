"""What Ctrl-C, a kill and a closed terminal do."""

import signal
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

_ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def _handled(handler: Any) -> Iterator[None]:
    numbers = _ENDINGS if threading.current_thread() is threading.main_thread() else []
    # One that is ignored already, as under nohup, stays so.
    old = {number: signal.signal(number, handler) for number in numbers if signal.getsignal(number) != signal.SIG_IGN}
    try:
        yield
    finally:
        for number, last in old.items():
            signal.signal(number, last)


def interrupting() -> AbstractContextManager[None]:
    """Each raises `KeyboardInterrupt`."""
    return _handled(signal.default_int_handler)


def ignored() -> AbstractContextManager[None]:
    return _handled(signal.SIG_IGN)

"""Trying something on a copy of a run, so that one slow start serves many trials."""

import os
import pickle
import traceback
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class NotMeasuredError(Exception):
    """The firmware did not do what a measurement needs of it."""


def in_fork(work: Callable[[], T]) -> T:
    """What `work` returns in a copy of this process. Nothing that it changes is seen here."""
    reading, writing = os.pipe()
    child = os.fork()
    if not child:
        try:
            with os.fdopen(writing, "wb") as pipe:
                pickle.dump(_outcome(work), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        data = pipe.read()
    os.waitpid(child, 0)
    outcome: T | Exception = pickle.loads(data) if data else RuntimeError("the forked process died")
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _outcome(work: Callable[[], T]) -> T | Exception:
    try:
        return work()
    except NotMeasuredError as error:
        return error
    except Exception:
        return RuntimeError(traceback.format_exc())

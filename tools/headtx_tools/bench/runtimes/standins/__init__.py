"""The modules through which the firmware reaches its microcontroller, on top of the model in `mcu`.

This package runs on CPython and inside the MicroPython child alike. So it keeps to MicroPython's language, imports
itself by relative names, and quotes the annotations that name the model.
"""

from . import files, machine, streams, time
from .module import Module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from headtx_tools.bench.runtimes.mcu import Mcu

    from .streams import Writable

PICO_HEAP_BYTES = 497_000  # free on a Pico 2, the smallest board that keeps the firmware's code on its heap


def _unchanged(value: object) -> object:
    return value


def build(
    mcu: "Mcu", describe: "Callable[[BaseException], str]", gc: "Module", modules: "dict[str, object]"
) -> "dict[str, object]":
    """Add the stand-ins to `modules`, and return the built-in functions to replace.

    The interpreter supplies `describe`, which words a traceback, and its own `gc`.
    """
    platform = mcu.system.platform()
    stdio = streams.Stdio(mcu.console), streams.Stdio(mcu.console)

    def print_exception(error: BaseException, file: "Writable" = stdio[1]) -> None:
        file.write(describe(error))

    def print_(*values: object, sep: str = " ", end: str = "\n", file: "Writable" = stdio[1]) -> None:
        for index, value in enumerate(values):
            if index:
                file.write(sep)
            file.write(str(value))
        file.write(end)

    def collect() -> None:
        mcu.system.collect_garbage()
        gc.collect()

    def open_(path: str, mode: str = "r") -> files.File:
        return files.File(mcu.files, path, mode)

    modules["machine"] = machine.build(mcu, platform)
    modules["time"] = time.build(mcu.cpu)
    modules["select"] = streams.build_select(mcu.console)
    modules["os"] = files.build_os(mcu.files)
    modules["gc"] = Module("gc", collect=collect, threshold=gc.threshold, mem_alloc=gc.mem_alloc, mem_free=gc.mem_free)
    modules["micropython"] = Module(
        "micropython", const=_unchanged, native=_unchanged, kbd_intr=mcu.console.set_interrupt_char
    )
    modules["sys"] = Module(
        "sys",
        platform=platform,
        implementation=Module("implementation", name="micropython", version=(1, 25, 0, "")),
        byteorder="little",
        maxsize=2**31 - 1,
        modules=modules,
        path=["", ".frozen", "/lib"],  # only to be changed: the bench finds the modules itself
        stdin=stdio[0],
        stdout=stdio[1],
        stderr=stdio[1],
        print_exception=print_exception,
    )
    return {"open": open_, "print": print_}

"""The microcontrollers that can run the firmware on the bench."""

from importlib import import_module

from headtx_tools.bench.interfaces import Hardware, Image, Runtime
from headtx_tools.errors import UserError

_CLASSES = {"cpython": "CPythonRuntime", "micropython": "MicroPythonRuntime", "rp2040": "Rp2040Runtime"}
NAMES = tuple(_CLASSES)


def start(name: str, hardware: Hardware, image: Image, uptime: float = 0.0) -> Runtime:
    """Power a microcontroller on at t = 0, its tick counters at `uptime` seconds. The caller closes it."""
    if name not in NAMES:
        raise UserError(f"there is no runtime {name!r}; use one of {', '.join(NAMES)}")
    runtime: Runtime = getattr(import_module(f"{__name__}.{name}"), _CLASSES[name])(hardware, image, uptime)
    return runtime

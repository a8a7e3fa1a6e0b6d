"""The `cpython` runtime: the firmware runs in this process, with modules of its own."""

import __future__

import builtins
import importlib
import signal
import threading
import traceback
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from types import CodeType, FrameType, ModuleType

from headtx_tools.bench.runtimes import standins
from headtx_tools.bench.runtimes.mcu import Mcu
from headtx_tools.bench.runtimes.mcu.cpu import ConsoleInterrupt, Cpu
from headtx_tools.bench.runtimes.modelled import FirmwareSpins, ModelledRuntime
from headtx_tools.bench.runtimes.standins.module import Module

SPIN_SECONDS = 5.0  # of the PC's CPU time, with virtual time standing still

# The modules that do no I/O are CPython's own, cut down to the names that MicroPython has.
_LIBRARY = {
    "array": "array",
    "binascii": "a2b_base64 b2a_base64 crc32 hexlify unhexlify",
    "collections": "OrderedDict deque namedtuple",
    "errno": "EACCES EAGAIN EBADF EEXIST EINVAL EIO EISDIR ENODEV ENOENT ENOMEM EPERM ETIMEDOUT errorcode",
    "hashlib": "sha1 sha256",
    "heapq": "heapify heappop heappush",
    "io": "BytesIO StringIO",
    "json": "dumps loads",
    "math": "acos acosh asin asinh atan atan2 atanh ceil copysign cos cosh degrees e erf erfc exp expm1 fabs factorial "
    "floor fmod frexp gamma inf isclose isfinite isinf isnan ldexp lgamma log log10 log2 modf nan pi pow radians sin "
    "sinh sqrt tan tanh tau trunc",
    "re": "compile match search sub",
    "struct": "calcsize pack pack_into unpack unpack_from",
}

# CPython's objects say nothing about a MicroPython heap, so this one always looks empty.
_GC = Module(
    "gc",
    collect=lambda: None,
    threshold=lambda amount: None,
    mem_alloc=lambda: 0,
    mem_free=lambda: standins.PICO_HEAP_BYTES,
)


@lru_cache(maxsize=512)
def _compiled(path: str, source: bytes) -> CodeType:
    """As on MicroPython, annotations are not evaluated."""
    code: CodeType = compile(source, path, "exec", flags=__future__.annotations.compiler_flag, dont_inherit=True)
    return code


class _Interpreter:
    """One boot's modules and built-ins; the PC's `sys.modules` never sees them."""

    def __init__(self, mcu: Mcu) -> None:
        self._files = mcu.files
        self._modules: dict[str, object] = {}
        replaced = standins.build(mcu, self.describe, _GC, self._modules)
        self._builtins = {**vars(builtins), **replaced, "__import__": self._import}

    def describe(self, error: BaseException) -> str:
        """A traceback in MicroPython's words, with only the firmware's frames."""
        lines = ["Traceback (most recent call last):"]
        for frame, line in traceback.walk_tb(error.__traceback__):
            if frame.f_builtins is self._builtins:
                lines.append(f'  File "{frame.f_code.co_filename}", line {line}, in {frame.f_code.co_name}')
        name = "KeyboardInterrupt" if isinstance(error, ConsoleInterrupt) else type(error).__name__
        return "\n".join([*lines, f"{name}: {error}", ""])

    def execute(self, module: ModuleType, path: str) -> None:
        vars(module).update(__file__=path, __builtins__=self._builtins)
        exec(_compiled(path, self._files.source(path)), vars(module))

    def _import(
        self,
        name: str,
        globals: Mapping[str, object] | None = None,
        locals: object = None,
        fromlist: Sequence[str] | None = None,
        level: int = 0,
    ) -> object:
        if level:
            package = str((globals or {})["__package__"]).rsplit(".", level - 1)[0]
            name = f"{package}.{name}".rstrip(".")
        module = self._load(name)
        for member in fromlist or ():
            if member != "*" and not hasattr(module, member):
                if not self._find(f"{name}.{member}"):
                    # Left to itself, CPython would go on to look among the PC's modules.
                    raise ImportError(f"can't import name {member}")
                self._load(f"{name}.{member}")
        return module if fromlist else self._modules[name.partition(".")[0]]

    def _find(self, name: str) -> str | None:
        stem = name.replace(".", "/")
        return next((path for path in (f"{stem}.py", f"{stem}/__init__.py", stem) if self._files.kind(path)), None)

    def _load(self, name: str) -> object:
        if name in self._modules:
            return self._modules[name]
        if name in _LIBRARY:
            real = importlib.import_module(name)
            self._modules[name] = Module(name, **{member: getattr(real, member) for member in _LIBRARY[name].split()})
            return self._modules[name]
        package, _, leaf = name.rpartition(".")
        parent = self._load(package) if package else None
        if name in self._modules:  # the package imported it
            return self._modules[name]
        path = self._find(name)
        if path is None:
            raise ImportError(f"no module named '{name}'")
        module = self._modules[name] = ModuleType(name)
        module.__package__ = name if path.endswith("__init__.py") else package
        try:
            if path.endswith(".py"):
                self.execute(module, path)
        except BaseException:
            del self._modules[name]
            raise
        if parent:
            setattr(parent, leaf, module)
        return module


class _SpinWatch:
    """A timer on the PC's CPU time that ends firmware which spins. Its handler stays, as it is slow to install."""

    def __init__(self) -> None:
        self.cpu: Callable[[], Cpu] | None = None
        self._last_seen: float | None = None
        signal.signal(signal.SIGVTALRM, self._check_progress)

    def set(self, cpu: Callable[[], Cpu] | None) -> None:
        self.cpu, self._last_seen = cpu, None
        signal.setitimer(signal.ITIMER_VIRTUAL, SPIN_SECONDS if cpu else 0, SPIN_SECONDS)

    def _check_progress(self, number: int, frame: FrameType | None) -> None:
        if self.cpu:
            cpu = self.cpu()
            if cpu.now == self._last_seen:
                where = f", near {frame.f_code.co_filename} line {frame.f_lineno}" if frame else ""
                cpu.fail(FirmwareSpins(cpu.now, where))
            self._last_seen = cpu.now


_spin_watch = cache(_SpinWatch)


class CPythonRuntime(ModelledRuntime):
    def _run_main(self, mcu: Mcu) -> str:
        interpreter = _Interpreter(mcu)
        try:
            interpreter.execute(ModuleType("__main__"), "main.py")
        except (Exception, ConsoleInterrupt) as error:
            return interpreter.describe(error)
        return ""

    def run_until(self, t: float) -> None:
        if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
            return super().run_until(t)
        watch = _spin_watch()
        watch.set(lambda: self._mcu.cpu)
        try:
            super().run_until(t)
        finally:
            watch.set(None)

"""The one way to compile a function, and the one decision whether compiling is worth the wait.

Importing this module does not import Numba. A `kernel` is compiled on its first call and cached on disk. A
`routine` is a function that kernels call; to Python it stays the plain function that it was.
"""

import functools
import hashlib
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, Generic, ParamSpec, TypeVar

from nashload._kernel_cache import KernelCache
from nashload._progress import say

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

INTERPRETER_SECONDS = 0.7
"""How long a process lets Python do a kernel's work. Importing Numba and loading its cache takes as long."""

COMPILER_SECONDS = 10
"""About how long a search kernel takes to compile with an empty cache."""

always_compile: bool | None = None
"""True or False overrules `Kernel.worth_compiling`, so that a test can reach either implementation."""

# Numba has no public switch for reference counting (`_nrt`). Left on, it takes most of the time of a small
# routine that is given a named tuple of arrays.
_ROUTINE_OPTIONS = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

_routines: dict[Callable[..., Any], dict[str, Any]] = {}
_namespaces: dict[str, dict[str, Any]] = {}
_compiler_lock = threading.RLock()
_this_thread = threading.local()


@functools.cache
def _make_forks_wait(*ahead_of: str) -> None:
    """Let no fork happen while a kernel loads: the child would inherit locks, and nobody to release them.

    The modules `ahead_of` take locks before a fork that loading needs too. The last to register runs first.
    """
    for module in ahead_of:
        import_module(module)
    if hasattr(os, "register_at_fork"):
        release = _compiler_lock.release
        os.register_at_fork(before=_compiler_lock.acquire, after_in_parent=release, after_in_child=release)


_make_forks_wait("logging")


class Kernel(Generic[P, R]):
    """A function that runs compiled, without the GIL. `interpreted` is the same function in plain Python."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.interpreted = function
        self._compiled: Callable[P, R] | None = None
        self._interpreted_seconds = 0.0

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> R:
        if self._compiled is None:
            with _compiling():
                self._compiled = _dispatcher(self)
        return self._compiled(*arguments, **keywords)

    @property
    def is_cached(self) -> bool:
        """Whether an earlier call, in any process, has compiled this kernel. Asking may import Numba."""
        if self._compiled is not None:
            return True
        if _was_never_cached(self.interpreted):
            return False
        with _compiling():
            cache = _cache_of(_dispatcher(self))
        return cache is not None and cache.is_intact()

    def worth_compiling(self, seconds: float, compile_seconds: float = 0) -> bool:
        """Whether to call this kernel for work that would take Python about `seconds`.

        If not, the caller does the work in Python, and must get the same result. The seconds add up over
        the life of the process, so a small game never waits for the compiler, and a long series of them does
        not stay slow. Until the kernel is cached, Python also works for up to `compile_seconds`.
        """
        if is_disabled():
            return False
        if always_compile is not None:
            return always_compile
        if self._compiled is not None:
            return True
        self._interpreted_seconds += seconds
        if self._interpreted_seconds <= getattr(_this_thread, "allowance", INTERPRETER_SECONDS):
            return False
        return self._interpreted_seconds > compile_seconds or self.is_cached


@functools.cache
def is_disabled() -> bool:
    """Whether the user has switched Numba off. Then a kernel that reads record arrays cannot be called."""
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


def kernel(function: Callable[P, R]) -> Kernel[P, R]:
    """Compile a function on its first call.

    Import the kernels and routines that it calls by name (``from .tree import update``). Only those are
    compiled with it, and only so does the cache see their edits.

    A kernel fills the arrays that it is given, and returns only numbers. To return an array or a named tuple
    Numba calls Python, and crashes if Ctrl-C is waiting there.
    """
    return Kernel(function)


def routine(function: F) -> F:
    """Let kernels call a function that allocates no arrays."""
    _routines[function] = _ROUTINE_OPTIONS
    return function


def inlined_routine(function: F) -> F:
    """Mark a `routine` for LLVM to inline, which compiles faster than Numba's own inlining."""
    _routines[function] = _ROUTINE_OPTIONS | {"forceinline": True}
    return function


@contextmanager
def slow_to_compile() -> Iterator[None]:
    """Let Python work for as long as compiling would take, on a series of games too small to gain much."""
    before = getattr(_this_thread, "allowance", INTERPRETER_SECONDS)
    _this_thread.allowance = COMPILER_SECONDS
    try:
        yield
    finally:
        _this_thread.allowance = before


def clock() -> float:
    """Return the seconds on a clock that stands still while this thread compiles or loads a kernel.

    Time limits and reported durations use it: compiling happens once, and says nothing of a game.
    """
    return time.perf_counter() - getattr(_this_thread, "compile_seconds", 0.0)


@contextmanager
def _compiling() -> Iterator[None]:
    """Stop `clock`, and keep other threads away from the compiler."""
    stopped_at = clock()
    try:
        with _compiler_lock, _interrupt_put_off():
            yield
    finally:
        _this_thread.compile_seconds = time.perf_counter() - stopped_at


@contextmanager
def _interrupt_put_off() -> Iterator[None]:
    """Keep Ctrl-C until the compiler's next pass. Inside one it could be lost, or leave Numba half loaded."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: setattr(_this_thread, "interrupted", True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _raise_interrupt()


def _raise_interrupt() -> None:
    if vars(_this_thread).pop("interrupted", False):
        raise KeyboardInterrupt


def _python_function(value: Any) -> Any:
    """Return the function behind a kernel or a routine, and None for any other value."""
    if isinstance(value, Kernel):
        return value.interpreted
    return value if isinstance(value, FunctionType) and value in _routines else None


def _dispatcher(marked: Any) -> Any:
    function = _python_function(marked)
    return _namespace(function.__module__)[function.__name__]


def _namespace(module_name: str) -> dict[str, Any]:
    """Return a copy of a module's globals in which Numba's dispatchers replace kernels and routines."""
    if module_name not in _namespaces:
        namespace = dict(vars(sys.modules[module_name]))
        for name, value in list(namespace.items()):
            if function := _python_function(value):
                is_imported = function.__module__ != module_name
                namespace[name] = _dispatcher(value) if is_imported else _new_dispatcher(function, namespace)
        _namespaces[module_name] = namespace
    return _namespaces[module_name]


def _new_dispatcher(function: Any, namespace: dict[str, Any]) -> Any:
    jit = functools.partial(_numba().njit, error_model="numpy")
    copy = FunctionType(function.__code__, namespace, function.__name__, function.__defaults__)
    if _numba().config.DISABLE_JIT:
        return copy
    if function in _routines:
        return jit(**_routines[function])(copy)
    # Numba names its cache files after the function, and watches only the function's own file.
    copy.__qualname__ += "_" + _source_digest(function.__module__)
    try:
        dispatcher = jit(nogil=True, cache=True)(copy)
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        dispatcher = jit(nogil=True)(copy)
    dispatcher.compile = functools.partial(_compile, dispatcher, dispatcher.compile)
    return dispatcher


def _cache_of(dispatcher: Any) -> KernelCache | None:
    if isinstance(dispatcher, FunctionType) or not (folder := dispatcher.stats.cache_path):
        return None
    return KernelCache(folder, dispatcher.py_func.__module__, dispatcher.py_func.__qualname__)


def _was_never_cached(function: Any) -> bool:
    """Look in the folder that Numba prefers, which is much quicker than importing Numba to ask it."""
    pattern = f"{function.__module__}.{function.__qualname__}_*"
    if folder := os.environ.get("NUMBA_CACHE_DIR"):
        pattern = f"*/{pattern}"
    elif "NUMBA_CACHE_LOCATOR_CLASSES" not in os.environ:
        folder = os.path.join(os.path.dirname(function.__code__.co_filename), "__pycache__")
    return bool(folder and os.access(folder, os.W_OK) and not any(Path(folder).glob(pattern)))


def _compile(dispatcher: Any, compile_or_load: Callable[[Any], Any], signature: Any) -> Any:
    cache = _cache_of(dispatcher)
    with _compiling(), cache.guarded() if cache else nullcontext():
        return compile_or_load(signature)


@functools.cache
def _numba() -> Any:
    """Import Numba. Have it announce its first compilation, and stop between passes on Ctrl-C."""
    _make_forks_wait("filelock")
    import numba
    from numba.core import event

    class Listener(event.Listener):
        has_spoken = False

        def on_start(self, started: Any) -> None:
            if started.kind == "numba:run_pass":
                _raise_interrupt()
            elif not self.has_spoken and started.data["dispatcher"].py_func.__module__.startswith(
                "nashload."
            ):
                self.has_spoken = True
                say("compiling, once; this can take half a minute. `nashload compile` does it ahead of time.")

        def on_end(self, ended: Any) -> None:
            """Nothing happens when a compilation or one of its passes ends."""

    listener = Listener()
    event.register("numba:compile", listener)
    event.register("numba:run_pass", listener)
    return numba


@functools.cache
def _source_digest(module_name: str) -> str:
    """Hash a module's source and constants, and the modules whose kernels, routines or tuples it imports."""
    module = sys.modules[module_name]
    source = Path(module.__file__ or "")
    digest = hashlib.sha256(source.read_bytes() if source.is_file() else b"")
    digest.update(repr([value for value in vars(module).values() if type(value) in (int, float)]).encode())
    used = [_python_function(value) or value for value in vars(module).values() if _is_compiled_in(value)]
    for other in sorted({value.__module__ for value in used} - {module_name}):
        digest.update(_source_digest(other).encode())
    return digest.hexdigest()[:8]


def _is_compiled_in(value: Any) -> bool:
    return bool(_python_function(value)) or (isinstance(value, type) and issubclass(value, tuple))

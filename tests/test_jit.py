import inspect
import os
import re
import subprocess
import sys
import time
import typing
from importlib import import_module
from pathlib import Path

import pytest

from nashload import _jit
from nashload.solver.budget import Budget

PROGRAM = """
import numpy as np
from nashload._jit import kernel, routine

@routine
def square(x):
    return x * x

@kernel
def total(values):
    return sum([square(value) for value in values])

print(total(np.arange(4)), total(np.arange(4.0)))
"""


FORK = """
import os, threading
from numba.core import event
from nashload._jit import kernel

@kernel
def double(x):
    return 2 * x

class Started(event.Listener):
    on_start = lambda self, _: started.set()
    on_end = lambda self, _: None

started = threading.Event()
event.register("numba:compile", Started())
threading.Thread(target=double, args=[1]).start()
started.wait()
if not os.fork():
    print(double(2.5), flush=True)
    os._exit(0)
os.wait()
"""

INTERRUPT = """
import signal
from numba.core import event
from nashload._jit import kernel

@kernel
def double(x):
    return 2 * x

class Interrupt(event.Listener):
    on_start = lambda self, _: signal.raise_signal(signal.SIGINT)
    on_end = lambda self, _: None

signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    with event.install_listener("numba:llvm_lock", Interrupt()):
        double(1)
except KeyboardInterrupt:
    print("interrupted", double(1))
"""


def all_kernels():
    root = Path(_jit.__file__).parents[1]
    paths = [
        path for path in root.glob("nashload/**/*.py") if "\n@kernel" in path.read_text(encoding="utf-8")
    ]
    modules = [import_module(".".join(path.relative_to(root).with_suffix("").parts)) for path in paths]
    return {value for module in modules for value in vars(module).values() if isinstance(value, _jit.Kernel)}


def start(folder, **variables):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")} | variables
    return subprocess.Popen(
        [sys.executable, str(folder / "program.py")], env=environment, stdout=subprocess.PIPE, text=True
    )


def test_time_limits_leave_out_compilation(monkeypatch):
    now = [time.perf_counter()]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    monkeypatch.setattr(_jit._this_thread, "compile_seconds", 0.0, raising=False)
    budget = Budget(5)
    with _jit._compiling():
        now[0] += 60
    now[0] += 2
    assert round(budget.remaining, 3) == 3


def test_small_work_stays_in_python_until_it_adds_up():
    kernel = _jit.kernel(lambda: None)
    third = _jit.INTERPRETER_SECONDS * 0.4
    assert [kernel.worth_compiling(third) for _ in range(3)] == [False, False, True]


@pytest.mark.slow
def test_the_cache_survives_two_compilers_at_once_and_damaged_files(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    together = [start(tmp_path), start(tmp_path)]
    assert [process.communicate()[0] for process in together] == ["14 14.0\n"] * 2
    assert len(list(tmp_path.rglob("*.nbc"))) == 2
    for pattern, damage in ("*.nbc", cut_short), ("*.nbi", cut_short), ("*.nbc", zeroed), ("*.nbi", changed):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(damage(path.read_bytes()))
        assert start(tmp_path).communicate()[0] == "14 14.0\n"
    written = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    assert start(tmp_path).communicate()[0] == "14 14.0\n"
    assert {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")} == written


def cut_short(data):
    return data[:50]


def zeroed(data):
    return data[:600] + bytes(1000) + data[1600:]


def changed(data):
    return data[:80] + bytes([data[80] ^ 1]) + data[81:]


def output_of(program, folder, **variables):
    (folder / "program.py").write_text(program)
    with start(folder, **variables) as process:
        try:
            return process.communicate(timeout=120)[0]
        finally:
            process.kill()


@pytest.mark.slow
def test_kernels_run_in_python_where_numba_is_switched_off(tmp_path):
    assert output_of(PROGRAM, tmp_path, NUMBA_DISABLE_JIT="1") == "14 14.0\n"


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")
def test_a_child_that_is_forked_during_a_compilation_can_compile(tmp_path):
    assert output_of(FORK, tmp_path) == "5.0\n"


@pytest.mark.slow
def test_ctrl_c_during_a_compilation_arrives_and_leaves_the_compiler_working(tmp_path):
    assert output_of(INTERRUPT, tmp_path) == "interrupted 2\n"


def longer(pair):
    first, second = pair
    return (first if len(first) > len(second) else second)[0]


@pytest.mark.slow
def test_numbas_private_options_still_take_effect():
    """Without them routines count references, which makes the dynamics some 27 times slower."""
    import numba

    def compiled(options):
        dispatcher = numba.njit(**options)(longer)
        dispatcher.compile((numba.types.UniTuple(numba.int64[::1], 2),))
        return dispatcher.inspect_llvm(dispatcher.signatures[0])

    plain, ours = compiled({}), compiled(_jit._ROUTINE_OPTIONS | {"forceinline": True})
    for unwanted in r"call .*@NRT_incref", r"define .*cpython", r"define .*cfunc":
        assert re.search(unwanted, plain)
        assert not re.search(unwanted, ours)
    assert "alwaysinline" in ours


def test_every_kernel_returns_only_numbers():
    kernels = all_kernels()
    assert len(kernels) > 20
    for kernel in kernels:
        returned = inspect.signature(kernel.interpreted).return_annotation
        parts = typing.get_args(returned) if typing.get_origin(returned) is tuple else [returned]
        assert set(parts) <= {None, bool, int, float}, kernel.interpreted.__module__

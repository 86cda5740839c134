import os
import subprocess
import sys

import pytest

from nashload.simulation.engine_choice import _rounds_ahead

SWITCHED_OFF = """
import nashload as nl
game = nl.Game([3, 2, 1, 5, 4], [1, 2])
work = nl.Workload(game, range(5))
for engine in "compiled", "auto":
    print(nl.simulate(game, engine=engine).engine, nl.replay(work, engine=engine).engine)
print(nl.solver.optimum(game).proven, nl.solver.best_nash(game).proven)
"""

NOTHING_CACHED = """
import sys
from nashload.simulation.compiled.engine import _draw_each_below as kernel
print(kernel.is_cached, "numba" in sys.modules)
import numpy as np
kernel(np.zeros(1, np.uint64), np.ones(1, np.int64), np.ones(1, np.int64))
"""


def output_of(program, **variables):
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, env=os.environ | variables, text=True).split()


@pytest.mark.slow
def test_python_stands_in_for_the_compiled_engines_where_numba_is_switched_off():
    assert output_of(SWITCHED_OFF, NUMBA_DISABLE_JIT="1") == ["python"] * 4 + ["True"] * 2


@pytest.mark.slow
def test_an_empty_cache_is_noticed_without_importing_numba(tmp_path):
    outputs = [output_of(NOTHING_CACHED, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)]
    assert outputs == [["False", "False"], ["True", "True"]]


def test_only_a_run_whose_moves_fall_slowly_for_some_rounds_is_expected_to_be_long():
    assert _rounds_ahead([*[100] * 9, 90]) == 990
    assert _rounds_ahead([*[100] * 9, 5]) < 2
    assert _rounds_ahead([100, 99]) == _rounds_ahead([100] * 10) == 0

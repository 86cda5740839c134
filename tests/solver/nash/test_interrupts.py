"""Real signals, sent to a child process. A kernel that returns arrays crashes when one is waiting."""

import signal
import subprocess
import sys
import time

import pytest

CHILD = """
import signal, nashload as nl
from nashload.solver.budget import Budget

signal.signal(signal.SIGINT, signal.default_int_handler)
game = nl.scenario("standard", n=500, m=20)
nl.{search}(game, time_limit=1)  # This loads the kernels.
spent, announced = Budget.spent, set()

def announcing(budget, status=""):
    if budget.limit == 600 and budget not in announced:
        announced.add(budget)
        print("searching", flush=True)
    return spent(budget, status)

Budget.spent = announcing
for _ in range({tries}):
    solution = nl.{search}(game, time_limit=600)
    assert solution.interrupted and game.is_nash(solution.assignment)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends Ctrl-C to a whole console")
@pytest.mark.parametrize("search", ["best_nash", "worst_nash"])
def test_ctrl_c_during_a_large_search_gives_the_best_so_far(search):
    delays = [0.05 + 0.03 * i for i in range(8)]
    command = [sys.executable, "-c", CHILD.format(search=search, tries=len(delays))]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        try:
            for delay in delays:
                assert child.stdout.readline() == "searching\n"
                time.sleep(delay)
                child.send_signal(signal.SIGINT)
            assert child.wait(timeout=120) == 0
        finally:
            child.kill()

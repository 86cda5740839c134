"""What every figure promises."""

import subprocess
import sys

import matplotlib
import pytest
from matplotlib.figure import Figure

import nashload as nl
from nashload.analysis import plots
from nashload.game.online.workload import Workload
from nashload.simulation import replay

GAME = nl.Game([25, 25, 1, 1, 1], [1, 1])
WORK = Workload.poisson(GAME)
FIGURES = {
    "tasks_present": lambda **ax: plots.tasks_present(replay(WORK), **ax),
    "latency_by_weight": lambda **ax: plots.latency_by_weight(replay(WORK), **ax),
    "latency_by_utilization": lambda **ax: plots.latency_by_utilization(
        nl.sweep(WORK, {"utilization": [0.5, 0.9]}), **ax
    ),
    "convergence": lambda **ax: plots.convergence(nl.simulate(GAME, seed=0), **ax),
    "loads": lambda **ax: plots.loads(nl.simulate(GAME, seed=0), **ax),
    "distribution": lambda **ax: plots.distribution(nl.compare(GAME, 3), **ax),
    "sweep_curve": lambda **ax: plots.sweep_curve(nl.compare(GAME, 3), "moves", **ax),
    "heatmap": lambda **ax: plots.heatmap(nl.compare(GAME, 3), "moves", "rounds", **ax),
    "move_graph": lambda **ax: plots.move_graph(GAME, **ax),
}


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("name", sorted(set(plots.__all__) - {"animate"}))
def test_it_draws_on_given_axes_or_its_own_and_leaves_the_settings_alone(name):
    settings = dict(matplotlib.rcParams.copy())
    given = Figure(figsize=(3, 2)).add_subplot()
    assert FIGURES[name](ax=given) is given
    assert given.get_xlabel() and given.get_ylabel()
    assert FIGURES[name]()._repr_png_().startswith(b"\x89PNG")
    assert dict(matplotlib.rcParams.copy()) == settings


@pytest.mark.slow
def test_pyplot_is_never_loaded(tmp_path):
    code = "import sys, nashload.cli; nashload.cli.main(['run', '--out', 'o'])"
    code += "; print('matplotlib.pyplot' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert done.stdout.endswith("False\n") and (tmp_path / "o" / "convergence.png").is_file()


def test_a_distribution_refuses_the_equilibria_of_another_objective():
    game = nl.Game([5, 4, 3, 3, 2, 1], [1, 1, 2])
    with pytest.raises(nl.NashloadError, match="the same game and objective"):
        plots.distribution(nl.compare(game, objective="makespan"), nl.analysis.cost_distribution(game))

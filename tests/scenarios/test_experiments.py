import json
import re

import pytest

import nashload as nl
from nashload.scenarios import read_experiment
from nashload.simulation import Arrive, Fail

VERSION_1 = """
version = 1

[game]
scenario = "random"
n = 8
m = 3
seed = 5

[dynamics]
schedule = "random"
rule = "sample:1"
runs = 4
seed = 9

[[shocks]]
kind = "arrive"
round = 3
weights = [0.5, "1/3"]

[[shocks]]
kind = "fail"
round = 6
resource = 0
"""


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "experiment.toml").write_text(text)
        return tmp_path / "experiment.toml"

    return write


def test_a_file_gives_latency_functions(tmp_path):
    path = tmp_path / "queues.toml"
    path.write_text('version = 3\n[game]\nweights = [3, 1]\nfunctions = ["2 + 3W", 12, "mm1:9"]')
    functions = [nl.Polynomial(2, 3), nl.Polynomial(12), nl.MM1(9)]
    assert nl.scenario(path) == nl.Game.congestion([3, 1], functions)


def test_a_file_of_version_1_reruns_its_experiment(file, cli):
    path, game = file(VERSION_1), nl.scenario("random", n=8, m=3, seed=5)
    shocks = [Arrive(3, [0.5, "1/3"]), Fail(6, 0)]
    expected = nl.compare(game, 4, 9, schedule="random", rule="sample:1", shocks=shocks)
    experiment = read_experiment(path)
    assert nl.scenario(path) == experiment.game() == game
    assert nl.compare(experiment.game(), **experiment.settings).equals(expected)
    assert json.loads(cli("run", "--scenario", path, "--json")[1])["runs"] == expected.to_dict("records")
    assert "give it to --scenario" in cli("run", path)[2]
    assert len(json.loads(cli("run", "--scenario", path, "--json", "--runs", 2)[1])["runs"]) == 2


def test_a_sweep_varies_a_files_parameters_and_keeps_its_settings(file):
    frame = nl.sweep(file(VERSION_1), {"n": [5, 6]})
    assert (
        frame[["n_tasks", "n_resources", "game_seed"]].to_numpy().tolist()
        == [[7, 2, 5]] * 4 + [[8, 2, 5]] * 4
    )


def test_a_file_holds_a_game_or_names_files_beside_it(file, tmp_path):
    assert nl.scenario(file('[game]\nweights = [0.1, "1/3"]\nspeeds = [2]')) == nl.Game([0.1, "1/3"], [0.5])
    (tmp_path / "jobs.csv").write_text("weight\n3\n4\n")
    path = file('[game]\ntasks = "jobs.csv"\nresources = 2')
    assert nl.scenario(str(path)) == nl.Game([3, 4], [1, 1])
    assert set(nl.sweep(path, runs=2).cost) == {7}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("version = 4\n[game]\nscenario = 'random'", "version is 4"),
        ("[game]\nweights = [1]\ndelays = [1]\nallowed = [[1]]", "names resource 1"),
        ("[game]\ntimes = [[inf]]", "nowhere to run"),
        ("[game]\ntimes = [[1]]\ndelays = [1]", "unknown entry"),
        ("[game]\nscenario = 'random'\npolicy = 'lifo'", "unknown policy"),
        ("[dynamics]\nruns = 2", r"needs a \[game\]"),
        ("[game]\nweigths = [1]", "Did you mean 'weights'"),
        ("[game]\nweights = [1, 0]\ndelays = [1]", r"weights\[1\] must be positive"),
        ("[game]\nscenario = 'random'\n[dynamics]\nshedule = 'random'", "Did you mean 'schedule'"),
        ("[game]\nscenario = 'random'\n[shocks]\nkind = 'fail'", r"\[\[shocks\]\]"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(file, text, message):
    with pytest.raises(nl.NashloadError, match=f"experiment.toml: .*{message}"):
        nl.scenario(file(text))


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        (
            'weights = [3, 2, 1]\ndelays = [1, 2]\nresource_names = ["a", "b"]\nallowed = [[0], "any", "b"]',
            nl.Game([3, 2, 1], [1, 2], allowed=[[0], None, [1]]),
        ),
        ('tasks = "jobs.csv"\nresources = 2', nl.Game([3, 2], [1, 1], allowed=[[1], None])),
        (
            'times = [[0.1, inf], ["-", 2]]\nweights = [5, 6]',
            nl.Game.unrelated([[0.1, None], [None, 2]], [5, 6]),
        ),
        ('times = "times.csv"', nl.Game.unrelated([[4, None], [6, 2]])),
        ('scenario = "standard"\nn = 4\nm = 2', nl.scenario("standard", n=4, m=2)),
    ],
)
def test_variants(file, tmp_path, entries, expected):
    (tmp_path / "jobs.csv").write_text("weight,allowed\n3,1\n2,\n")
    (tmp_path / "times.csv").write_text("cpu,gpu\n4,\n6,2\n")
    experiment = read_experiment(file(f'version = 2\n[game]\npolicy = "shortest-first"\n{entries}'))
    assert experiment.game() == expected.with_policy("shortest_first")
    assert experiment.game(policy="sharing") == expected
    assert {path.name for path in experiment.inputs[1:]} == set(re.findall(r"\w+\.csv", entries))

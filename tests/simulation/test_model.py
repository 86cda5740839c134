import copy
import gc
import inspect
import pickle
import weakref

import mesa
import numpy as np
import pandas as pd
import pytest

import nashload as nl
from nashload.agents import Task
from nashload.simulation import Arrive, Leave, LoadBalancingModel
from tests.agents.test_rules import Whimsical
from tests.games import standard

GAME = standard(20, 4)


def test_a_mesa_user_can_step_inspect_and_collect():
    model = LoadBalancingModel(GAME, seed=2)
    assert isinstance(model, mesa.Model)
    assert [task.weight for task in model.agents] == list(GAME.weights)
    while model.running:
        model.step()
    run = nl.simulate(GAME, seed=2)
    assert model.assignment.tolist() == model.agents.get("resource") == run.assignment.tolist()
    assert sum(model.agents.get("latency")) == model.social_cost == run.cost
    collected = model.datacollector.get_model_vars_dataframe().drop_duplicates()
    for column in ("round", "social_cost", "makespan", "potential"):
        assert collected[column].tolist() == run.history[column].tolist()


def test_a_collector_of_ones_own_sees_the_agents():
    model = LoadBalancingModel(GAME, seed=2)
    model.datacollector = mesa.DataCollector(agent_reporters={"resource": "resource"})
    model.step()
    assert model.datacollector.get_agent_vars_dataframe().resource.tolist() == model.assignment.tolist()


def test_a_model_is_freed():
    model = LoadBalancingModel(GAME, seed=0)
    model.run_model()
    watcher = weakref.ref(model)
    del model
    gc.collect()
    assert watcher() is None


def test_a_move_that_the_record_would_miss_is_refused():
    model = LoadBalancingModel(GAME, "all_on_one")
    with pytest.raises(nl.NashloadError, match=r"within model\.step"):
        model.agents.do("step")
    assert not model.assignment.any()


def test_agents_of_ones_own_are_numbered_after_all_tasks():
    model = LoadBalancingModel(GAME, seed=0, shocks=[Arrive(1, [5])])
    own = [mesa.Agent(model), mesa.Agent(model)]
    model.run_model()
    assert [agent.unique_id for agent in own] == [22, 23]
    assert [task.unique_id for task in model.tasks] == list(range(1, 22))


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
@pytest.mark.parametrize("rule", ["sample:1", "hedge", Whimsical])
def test_a_copy_goes_on_as_the_original_does(duplicate, rule):
    model = LoadBalancingModel(GAME, "all_on_one", "random", rule, 3, shocks=[Arrive(3, [5])], max_rounds=9)
    model.step()
    twin, first_round = duplicate(model), model.record()
    twin.run_model()
    assert model.record() == first_round
    model.run_model()
    assert twin.record() == model.record()
    assert twin.datacollector.model_vars == model.datacollector.model_vars
    assert mesa.Agent(twin).unique_id == 22


def test_rng_is_mesas_name_for_the_seed():
    assert LoadBalancingModel(GAME, rng=5).record() == LoadBalancingModel(GAME, seed=5).record()
    first, second = (LoadBalancingModel(GAME, rng=np.random.default_rng(1)).record() for _ in range(2))
    assert first == second == LoadBalancingModel(GAME, seed=first.seed).record()
    with pytest.raises(nl.NashloadError, match="not both"):
        LoadBalancingModel(GAME, seed=1, rng=1)


def test_every_form_of_reporter_gives_floats():
    model = LoadBalancingModel(GAME, seed=2)
    model.datacollector = mesa.DataCollector(
        {
            "a": "social_cost",
            "b": lambda m: max(m.loads),
            "c": [min, [model.loads]],
            "d": model.loads[0].conjugate,
        },
        {"pays": "latency", "weight": lambda task: task.weight},
        {Task: {"pays": "latency"}},
    )
    model.step()
    collector = model.datacollector
    frames = collector.get_model_vars_dataframe(), collector.get_agent_vars_dataframe()
    for frame in (*frames, collector.get_agenttype_vars_dataframe(Task)):
        assert set(frame.dtypes) == {np.dtype(float)}


class Counting(Task):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.turns = 0

    def step(self):
        self.turns += 1
        if self.turns > 3:
            super().step()


def test_tasks_may_be_of_a_subclass():
    model = LoadBalancingModel(GAME, seed=2, task_class=Counting)
    model.run_model()
    run, plain = model.record(), nl.simulate(GAME, seed=2)
    assert (run.rule, run.rounds, run.cost) == ("Counting with best", plain.rounds + 3, plain.cost)
    assert set(model.agents.get("turns")) == {model.steps}
    with pytest.raises(nl.NashloadError, match="task_class must be"):
        LoadBalancingModel(GAME, task_class=mesa.Agent)


def test_a_variant_with_no_potential_collects_none():
    game = GAME.with_policy("shortest_first")
    model = LoadBalancingModel(game, seed=0)
    model.run_model()
    frame = model.datacollector.get_model_vars_dataframe()
    assert frame.potential.isna().all()
    assert frame.social_cost.iloc[-1] == game.social_cost(model.assignment)


def test_batch_run_reaches_the_ends_of_simulate():
    parameters, seeds = {"game": GAME, "schedule": ["random", "most_loaded"]}, [1, 2]
    if "rng" in inspect.signature(mesa.batch_run).parameters:  # Mesa 3.5 hands the seeds out itself.
        rows = mesa.batch_run(LoadBalancingModel, parameters, rng=seeds, display_progress=False)
    else:
        rows = mesa.batch_run(LoadBalancingModel, parameters | {"seed": seeds}, display_progress=False)
    assert len(rows) == 4
    for row in rows:
        run = nl.simulate(GAME, schedule=row["schedule"], seed=row["seed"])
        assert (row["social_cost"], row["moves"], row["round"]) == (run.cost, run.moves, run.rounds)


def test_a_rule_may_keep_its_memory_in_mesas_pos():
    class Walk(nl.agents.Rule):
        def choose(self, task):
            task.pos = (task.pos or 0) + 1
            return task.best_response() if task.pos > 5 else None

    assert nl.simulate(GAME, "all_on_one", rule=Walk, seed=0).converged


class Collecting(LoadBalancingModel):
    def __init__(self, **options):
        super().__init__(GAME, "all_on_one", **options)
        self.datacollector = mesa.DataCollector({"cost": "social_cost"}, {"pays": "latency"})


def test_a_replaced_collector_gives_batch_run_the_model_and_its_agents_at_one_moment():
    rows = mesa.batch_run(Collecting, {}, data_collection_period=1, display_progress=False)
    steps = pd.DataFrame(rows).groupby("Step")
    assert steps.cost.first().tolist() == steps.pays.sum().tolist()
    assert rows[0]["cost"] == GAME.social_cost([0] * 20)


class Numbered(Task):
    def __init__(self, model, rule, index, number):
        super().__init__(model, rule, index, number)
        self.number = number


def test_each_task_may_have_its_own_class_and_take_its_lasting_number():
    classes = [Counting, *[Task] * 19, Numbered]
    model = LoadBalancingModel(GAME, seed=0, shocks=[Leave(1, [5]), Arrive(1, [5])], task_class=classes)
    model.run_model()
    assert list(map(type, model.tasks)) == classes[:5] + classes[6:]
    assert (model.tasks[-1].index, model.tasks[-1].number, model.tasks[0].turns) == (19, 20, model.steps)
    assert Task(model, nl.agents.Best(), 0, 41).unique_id == 42
    with pytest.raises(nl.NashloadError, match="one for each of the 20 tasks, not 21"):
        LoadBalancingModel(GAME, task_class=classes)

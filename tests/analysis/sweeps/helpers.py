from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd

import nashload as nl


def cut_searches_short(monkeypatch, resource=0):
    """Let every search for an optimum end with all tasks on one resource, and no proof."""
    solve = nl.optimum

    def poor(game, **options):
        crowded, objective = np.full(game.n_tasks, resource), options["objective"]
        solution = solve(game, objective=objective, time_limit=0)
        return replace(
            solution,
            assignment=crowded,
            cost=game.social_cost(crowded, objective),
            bound=Fraction(1 + resource),
        )

    monkeypatch.setattr(nl.solver, "optimum", poor)


def assert_same(left, right):
    """The frames are equal, timings aside."""
    pd.testing.assert_frame_equal(*(f.sort_index().drop(columns="seconds") for f in (left, right)))

import itertools
import re
from fractions import Fraction as F

import pytest
from hypothesis import given

from nashload import MM1, Game, NashloadError
from nashload.files import write_nfg
from tests.games import congestion_games, games, variant_games


@given(game=games(max_tasks=4))
def test_payoffs_are_exact_and_the_first_player_changes_fastest(tmp_path, game):
    write_nfg(game, tmp_path / "a.nfg")
    payoffs = (tmp_path / "a.nfg").read_text().rpartition('"')[2].split()
    expected = []
    for profile in sorted(
        itertools.product(range(game.n_resources), repeat=game.n_tasks), key=lambda p: p[::-1]
    ):
        for mine in profile:
            expected.append(
                -game.delays[mine] * sum(w for w, r in zip(game.weights, profile, strict=True) if r == mine)
            )
    assert list(map(F, payoffs)) == expected


def test_labels_are_distinct_and_plain(tmp_path):
    write_nfg(
        Game([1, 2, 3], [1, 2], task_names=['Café "x"', "漢", "a\\"], resource_names=["r", "r"]),
        tmp_path / "a.nfg",
    )
    labels = re.findall(r'"([^"]*)"', (tmp_path / "a.nfg").read_text(encoding="ascii"))
    assert labels[1:-1] == ["Cafe 'x' 0", "task 1", "a/ 2", *["r 0", "r 1"] * 3]


@pytest.mark.parametrize("n", [30, 100_000])
def test_a_large_game_is_refused(tmp_path, n):
    with pytest.raises(NashloadError, match="past the limit"):
        write_nfg(Game([1] * n, [1, 1]), tmp_path / "a.nfg")


@given(game=variant_games(max_tasks=3))
def test_a_variant_has_the_allowed_strategies_and_pays_its_tolls(tmp_path, game):
    write_nfg(game, tmp_path / "a.nfg")
    head, _, payoffs = (tmp_path / "a.nfg").read_text().rpartition('"')
    strategies = [
        list(map(int, re.findall(r"resource (\d+)", line)))
        for line in head.splitlines()[3 : 3 + game.n_tasks]
    ]
    assert strategies == [[r for r, time in enumerate(row) if time] for row in game.times]
    profiles = sorted(itertools.product(*strategies), key=lambda profile: profile[::-1])
    expected = [-a - b for p in profiles for a, b in zip(game.latencies(p), game.tolls(p), strict=True)]
    assert list(map(F, payoffs.split())) == expected


@given(game=congestion_games(max_tasks=3))
def test_an_infinite_cost_is_written_above_all_finite_ones(tmp_path, game):
    write_nfg(game, tmp_path / "a.nfg")
    written = [-F(text) for text in (tmp_path / "a.nfg").read_text().rpartition('"')[2].split()]
    profiles = sorted(itertools.product(*map(game.resources_for, range(game.n_tasks))), key=lambda p: p[::-1])
    costs = [a + b for p in profiles for a, b in zip(game.latencies(p), game.tolls(p), strict=True)]
    largest = max((cost for cost in costs if cost < float("inf")), default=0)
    assert all(
        a == b or (b == float("inf") and a == max(written) > largest)
        for a, b in zip(written, costs, strict=True)
    )


def test_the_file_says_what_stands_for_infinity(tmp_path):
    write_nfg(Game.congestion([1, 1], [MM1(2)] * 2), tmp_path / "a.nfg")
    assert "An infinite cost is written as 3." in (tmp_path / "a.nfg").read_text()

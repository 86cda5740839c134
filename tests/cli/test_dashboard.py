import socket
from importlib import metadata

import pytest

import nashload as nl
from nashload.web.dashboard import server
from tests.games import TimeSlices


def test_a_missing_extra_gives_the_command_that_installs_it(cli, monkeypatch):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "distribution", missing)
    status, out, err = cli("dashboard")
    assert (status, out) == (2, "") and 'pip install ".[dashboard]"' in err


def test_a_busy_port_is_a_short_error(cli, monkeypatch):
    monkeypatch.setattr(server, "assets_folder", lambda: None)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        status, _, err = cli("dashboard", "--port", busy.getsockname()[1])
    assert status == 2 and "Try another --port" in err


@pytest.mark.parametrize("local", [True, False])
def test_it_listens_on_loopback_by_default_and_warns_of_any_other_address(cli, monkeypatch, local):
    monkeypatch.setattr(
        server, "serve_page", lambda choice, host, port, ready: ready(f"http://{host}:{port}", local)
    )
    status, out, err = cli("dashboard", "--no-browser")
    assert status == 0 and "http://127.0.0.1:8765" in out
    assert ("no password" in err) is not local


def test_it_opens_on_the_game_and_the_policy_that_are_named(cli, monkeypatch):
    games = []
    monkeypatch.setattr(server, "serve_page", lambda choice, *_: games.append(choice.game()))
    assert cli("dashboard", "--weights", "3,1", "--delays", "1,2", "--policy", "shortest-first")[0] == 0
    assert cli("dashboard", "--policy", "marginal-tolls")[0] == 0
    server.serve(own := nl.Game([1], [1], policy=TimeSlices()))
    assert games[0] == nl.Game([3, 1], [1, 2], policy="shortest_first")
    assert (games[1].policy, games[2]) == ("marginal_tolls", own)
    assert "unknown policy" in cli("dashboard", "--policy", "lifo")[2]
    assert "up to 200,000 tasks" in cli("dashboard", "--scenario", "random", "--set", "m=2000")[2]

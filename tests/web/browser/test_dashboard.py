import http.client
import zipfile
from urllib.parse import urlsplit

import pytest

import nashload as nl
from nashload.analysis import plots
from nashload.game.exact.numbers import short_text
from nashload.game.units import quantity
from nashload.scenarios import paper
from nashload.web.dashboard.choices import GameChoice
from tests.analysis.plots.helpers import states

pytestmark = pytest.mark.slow

TAG = "<img src=x onerror=document.title='run'>"
SHOWCASE = GameChoice().game()


def expect(locator):
    from playwright import sync_api

    return sync_api.expect(locator)


@pytest.fixture
def page(server, visit):
    page = visit(server)
    expect(page.locator("#nl-optimum")).to_have_text(short_text(nl.optimum(SHOWCASE).cost))
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose(page, label, option):
    page.get_by_label(label, exact=True).locator("..").click()
    page.get_by_role("option").last.scroll_into_view_if_needed()  # A long menu is filled as it is scrolled.
    page.get_by_role("option", name=option, exact=True).click()
    expect(page.get_by_role("option")).to_have_count(0)


def enter(page, label, text):
    page.get_by_label(label).fill(text)
    page.get_by_label(label).press("Enter")


def upload(page, name, text, label="tasks file"):
    with page.expect_file_chooser() as chooser:
        press(page, label)
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def shows(page, **figures):
    for name, text in figures.items():
        expect(page.locator(f"#nl-{name}")).to_have_text(text)


def test_it_opens_on_a_costly_game_and_a_remedy_lowers_the_cost(page, server, visit):
    selfish, optimum = nl.simulate(SHOWCASE, seed=0), nl.optimum(SHOWCASE)
    shows(
        page,
        state="equilibrium",
        cost=short_text(selfish.cost),
        ratio=f"{float(selfish.cost / optimum.cost):.4f}",
    )
    assert "thread" not in page.inner_text("body").lower()
    press(page, "marginal tolls")
    page.get_by_label("seed of the run").fill("5")
    tolled = nl.simulate(SHOWCASE.with_policy("marginal_tolls"), selfish.assignment, seed=0)
    shows(page, cost=short_text(tolled.cost), change=f"−{float(1 - tolled.cost / selfish.cost):.1%}")
    expect(page.get_by_label("seed of the run")).to_have_value("5")  # What is being typed outlasts a result.
    shows(visit(server), cost=short_text(selfish.cost))  # Each visitor has their own run.
    choose(page, "scenario", "identical-tasks")
    press(page, "2 lanes")
    expect(page.locator(".nl-error")).to_contain_text("each lane needs")
    press(page, "none")
    expect(page.locator(".nl-player")).to_be_visible()


def test_stepping_through_a_variant_shows_the_costs_of_the_library(page):
    game = nl.scenario("random", n=9, m=3, delays="identical").with_policy("longest_first")
    run = nl.simulate(game, "all_on_one", seed=0)
    for label, option in [
        ("policy", "longest_first"),
        ("objective", "makespan"),
        ("start", "all_on_one"),
    ]:
        choose(page, label, option)
    for label, text in [("weights", "uniform"), ("tasks, n", "9"), ("resources, m", "3")]:
        enter(page, label, text)
    shows(page, moves=str(run.moves), optimum=short_text(nl.optimum(game, objective="makespan").cost))
    press(page, "Reset")
    for number, (step, state) in enumerate(zip(run.replay(), states(run)[1:], strict=True), 1):
        shows(page, state="under way")
        press(page, "Step")
        shows(page, moves=str(number), cost=short_text(game.social_cost(state, "makespan")))
        tip = page.locator(".nl-block").nth(step.task).get_attribute("title")
        assert tip.endswith(
            f"latency {short_text(game.latencies(state)[step.task])} on resource {step.target}"
        )
    shows(page, state="equilibrium")
    expect(page.get_by_role("button", name="Step", exact=True)).to_be_disabled()
    press(page, "Reset")
    press(page, "Round")
    shows(page, round="1", moves=str(run.history.moves[1]))
    press(page, "Play")
    shows(page, state="equilibrium")


def test_a_chosen_set_up_plays_to_its_end_and_downloads(page, tmp_path):
    run = nl.simulate(nl.scenario("unrelated", n=9, m=4), "random", "random", "first_better", seed=7)
    for label, option in [("scenario", "unrelated"), ("schedule", "random"), ("rule", "first_better")]:
        choose(page, label, option)
    for label, text in [("seed of the run", "7"), ("tasks, n", "9"), ("resources, m", "4")]:
        enter(page, label, text)
    shows(page, state="equilibrium", cost=short_text(run.cost), moves=str(run.moves))
    with page.expect_download() as download:
        page.get_by_text("Download the whole run").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        assert nl.load(archive.extract("run.json", tmp_path)) == run
    enter(page, "seed of the run", "eight")
    expect(page.locator(".nl-error")).to_contain_text("the seed must be a number")


def test_a_real_trace_plays_to_its_equilibrium(page, data):
    files = data / "hpc2n.swf", data / "grid5000-lyon.csv"
    choose(page, "scenario", "your own file")
    for path, label in zip(files, ["tasks file", "resources file"], strict=True):
        upload(page, path.name, path.read_text(), label)
    run = nl.simulate(nl.read_game(*files), seed=0)
    shows(page, state="equilibrium", moves=f"{run.moves:,}", cost=quantity(run.cost, run.game.weight_unit))


def test_an_animation_plays_and_slides_on_its_own(visit, tmp_path):
    run = nl.simulate(nl.Game([4, 3, 2, 1], [1, 2]), "all_on_one")
    page = visit(plots.animate(run, tmp_path / "moves.html", fps=10).as_uri())
    page.get_by_label("frame").fill("0")
    expect(page.locator("img:visible")).to_have_attribute("alt", "round 0, move 0: cost 40")
    press(page, "Play")
    caption = f"round {run.rounds}, move {run.moves}: cost {run.cost}, equilibrium"
    expect(page.locator("img:visible")).to_have_attribute("alt", caption)


def test_a_bad_upload_shows_its_message_and_names_stay_text(page):
    choose(page, "scenario", "your own file")
    upload(page, "jobs.csv", "name,weight\na,1\nb,<b>two</b>\n")
    expect(page.locator(".nl-error")).to_contain_text("jobs.csv")
    expect(page.locator(".nl-error")).to_contain_text("<b>two</b>")
    upload(page, "empty.csv", "")
    expect(page.locator(".nl-error")).to_contain_text("empty.csv")

    upload(page, "<i>jobs.csv", f"name,weight\n{TAG},25\n{{{{ 6*7 }}}},25\n$x$,20\n")
    upload(page, "nodes.csv", "name,delay\n<u>one</u>,1\ntwo,1\n", "resources file")
    expect(page.locator("#nl-optimum")).to_have_text("115")
    shown = page.inner_text(".nl-page")
    assert all(text in shown for text in (TAG, "{{ 6*7 }}", "$x$", "<u>one</u>", "<i>jobs.csv"))
    assert page.locator("img[src=x], .nl-page u").count() == 0 and page.title() == "nashload"
    press(page, "Remove nodes.csv")
    expect(page.locator("#nl-optimum")).to_have_text("70")
    enter(page, "identical resources", "1")
    expect(page.locator("#nl-optimum")).to_have_text("210")


def test_a_whole_game_plays_on_its_own_resources_and_no_error_shows_meanwhile(page):
    choose(page, "scenario", "your own file")
    expect(page.get_by_text("Choose a tasks file")).to_be_visible()
    page.evaluate(
        """() => new MutationObserver(() => { window.sawError ||= !!document.querySelector(".nl-error"); })
            .observe(document.body, { childList: true, subtree: true })"""
    )
    upload(page, "game.json", '{"weights":[3,2,1],"delays":[1,2]}')
    shows(page, optimum="12")
    assert page.evaluate("window.sawError") is False


def test_the_page_offers_the_choice_that_a_reader_asks_for(page):
    choose(page, "scenario", "your own file")
    upload(page, "jobs.csv", "weight\n6\n")
    upload(page, "nodes.csv", "speed,delay\n2,5\n3,7\n", "resources file")
    press(page, "speed column: speed")
    shows(page, optimum="2")
    expect(page.get_by_label("speed column")).to_have_value("speed")


def test_a_download_arrives_although_a_setting_changes_meanwhile(page, tmp_path):
    shows(page, state="equilibrium")
    with page.expect_download() as download:
        press(page, "Download the whole run")
        enter(page, "seed of the run", "no number")
    with zipfile.ZipFile(download.value.path()) as archive:
        assert nl.load(archive.extract("run.json", tmp_path)) == nl.simulate(SHOWCASE, seed=0)


def test_a_teacher_types_a_game_steps_back_and_reloads_it(page):
    choose(page, "scenario", "two-heavy")
    expect(page.locator(".nl-description")).to_have_text(paper.two_heavy.__doc__.partition("\n")[0])
    choose(page, "scenario", "typed weights and delays")
    enter(page, "weights", "25 25 1 1 1 1")
    press(page, "2 lanes")
    for _ in range(2):
        expect(page.locator(".nl-verdict")).to_contain_text(
            "162, 39.7% more than the optimum. With the remedy"
        )
        shows(page, state="equilibrium", cost="116")
        expect(page.locator(".nl-lanes > div")).to_have_count(2)
        page.reload()
    shows(page, cost="116")
    press(page, "Back")
    shows(page, cost="162")


@pytest.mark.parametrize("width", [360, 800, 1400])
def test_nothing_covers_the_board_and_no_label_is_cut_off(page, width):
    enter(page, "resources, m", "12")
    expect(page.locator(".nl-names > div")).to_have_count(24)
    page.set_viewport_size({"width": width, "height": 900})
    board, settings = (page.locator(name).bounding_box() for name in (".nl-page", ".nl-settings"))
    assert settings["x"] + settings["width"] <= board["x"] or board["y"] + board["height"] <= settings["y"]
    assert board["x"] + board["width"] <= width
    overflows = "labels => labels.filter((label) => label.scrollWidth > label.clientWidth + 2).length"
    assert page.locator(".nl-names > div").evaluate_all(overflows) == 0


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/", {}, 200),
        ("/_solara/cdn/absent@1.0.0/index.js", {}, 404),
        ("/", {"Host": "elsewhere.invalid"}, 403),
        ("/", {"Origin": "http://elsewhere.invalid"}, 403),
    ],
)
def test_the_server_fetches_nothing_and_serves_only_its_own_page(server, path, headers, status):
    connection = http.client.HTTPConnection(urlsplit(server).netloc, timeout=60)
    connection.request("GET", path, headers=headers)
    assert connection.getresponse().status == status
    connection.close()

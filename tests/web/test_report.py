import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given

import nashload as nl
from nashload.analysis.advice.explanation import explanation_of
from nashload.analysis.advice.remedy import try_beside
from nashload.analysis.text_table import amount_text
from nashload.web.report.figures import Picture
from nashload.web.report.notebook_view import notebook_html
from nashload.web.report.page import report_html
from nashload.web.report.tables import tasks_table
from tests.brute import Variant
from tests.games import UNRELATED_TIMES, placed_variant_games, standard
from tests.web.test_results import summarized

TAG = "<script>alert(1)</script>"
NO_FIGURES = dict.fromkeys(["convergence", "loads"], Picture(b"", b""))
TAGGED = nl.Game([2, 1], [1], task_names=[TAG, "b"], resource_names=[TAG], notes=[TAG])


def page_of(summary):
    trial = try_beside(summary, thorough=True)
    return report_html(explanation_of(summary, 1, trial), trial, NO_FIGURES)


def test_the_report_gives_the_verdict_and_refers_to_nothing_outside():
    page = page_of(summarized(nl.scenario("two-heavy")))
    assert "selfish choice cost 124% more than the optimum" in page and "not proven" not in page
    assert all(address.startswith("data:") for address in re.findall(r'(?:src|srcset|href)="([^"]*)', page))


def test_an_unproven_optimum_says_so():
    result = summarized(standard(10, 3))
    page = page_of(replace(result, optimum=replace(result.optimum, bound=Fraction(3000))))
    assert "The optimum is not proven" in page and "3,000" in page and "optimum: resource" not in page


def test_long_tables_are_cut_and_say_so():
    page = page_of(summarized(nl.scenario("identical-resources", n=5000, m=300)))
    assert "The 200 heaviest of 5,000 tasks." in page and "The 200 fastest of 300 resources." in page


def test_names_and_notes_stay_text():
    for page in (
        page_of(summarized(TAGGED)),
        *map(notebook_html, [TAGGED, nl.simulate(TAGGED), nl.optimum(TAGGED)]),
    ):
        assert "<script" not in page and "&lt;script&gt;alert(1)" in page


def test_the_charts_show_the_figures_of_their_tables_in_the_units_of_the_input():
    game = nl.Game([6000, 6000, *[60] * 8], [1, 1], weight_unit="seconds")
    page = page_of(summarized(game))
    assert re.findall("<h2>(.*)</h2>", page)[:4] == [
        "Why",
        "Who pays",
        "Remedies",
        "What the model leaves out",
    ]
    payers, remedies = re.findall(r'class="chart">(.*?)<figcaption', page, re.DOTALL)
    assert re.findall("<b><span.*?>(.*?)<", payers) == nl.explain(game).who_pays.weight.tolist()
    assert re.findall(r'width:([\d.]+)%"><span>(.*?)<', payers) == [
        ("52.0", "1 h 44 min"),
        ("4.0", "8 min"),
        ("52.0", "1 h 44 min"),
        ("100.0", "3 h 20 min"),
    ]
    ratios = [f"{ratio:.2f}" for ratio in [*try_beside(summarized(game), thorough=True).frame().ratio, 1]]
    assert re.findall("<span>(.*?)<", remedies) == ratios
    assert "arrival times, processor counts and queueing" in page


@given(placed_variant_games())
def test_a_task_is_listed_with_its_latency_under_the_policy(placed):
    game, where = placed
    paid = Variant(game).latencies(where)
    for task, *_, latency in tasks_table(game, {"": game.checked_assignment(where)}, 9).rows:
        assert latency == amount_text(paid[int(task)], None)


def test_the_view_of_a_variant_shows_what_makes_it_one():
    game = nl.Game.unrelated(UNRELATED_TIMES, policy="longest_first", resource_names=list("abc"))
    assert "4 on a, 7 on b<" in notebook_html(game)
    for result in game, nl.simulate(game), nl.optimum(game), nl.explain(game):
        assert "with unrelated resources and the policy longest_first" in notebook_html(result)


def test_a_view_says_what_is_unproven_or_unsettled():
    game = standard(10, 3)
    assert "not converged" in notebook_html(nl.simulate(game, "all_on_one", max_rounds=0))
    assert "3,000" in notebook_html(replace(nl.optimum(game), bound=Fraction(3000)))


@pytest.mark.slow
def test_ipython_shows_results_as_tables_and_figures_as_pictures():
    pytest.importorskip("IPython", reason="IPython is not installed: it comes with the dashboard extra")
    code = """if True:
        from IPython.core.interactiveshell import InteractiveShell
        show = InteractiveShell.instance().display_formatter.format
        import nashload as nl
        from nashload.analysis import plots
        from nashload.web import notebook
        notebook.register()
        game = nl.scenario("two-heavy")
        for result in game, nl.simulate(game), nl.optimum(game), nl.explain(game):
            print(show(result)[0]["text/html"])
        print(*show(plots.move_graph(game))[0])
    """
    shown = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert all(
        f"{kind}: 10 tasks on 2 resources" in shown for kind in ("Game", "Run", "Solution", "Explanation")
    )
    assert "image/png" in shown


@pytest.mark.slow
def test_the_row_for_no_remedy_is_that_of_the_runs(cli, tmp_path):
    game = "--scenario", "standard", "--set", "n=14", "--set", "m=4"
    mean = re.search(r"reached, mean +([\d,.]+)", cli("run", *game, "--out", tmp_path)[1])[1]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    row = re.search(r'id="remedies".*?>none<.*?>([\d,.]+)<', page, re.DOTALL)
    assert float(row[1].replace(",", "")) == pytest.approx(float(mean.replace(",", "")), abs=0.5)

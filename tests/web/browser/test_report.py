import pytest

import nashload as nl
from nashload.game.exact.numbers import short_text

TAG = "<img src=x onerror=document.title='run'>"


@pytest.mark.slow
@pytest.mark.parametrize("width", [360, 1400])
def test_the_report_stands_alone_agrees_with_the_library_and_keeps_names_as_text(visit, cli, tmp_path, width):
    tasks = tmp_path / "tasks.csv"
    tasks.write_text(f"name,weight\n{TAG},25\n</table>,25\nc,1\nd,1\ne,1\n")
    assert cli("run", tasks, 2, "--out", tmp_path / "out")[0] == 0
    page = visit((tmp_path / "out" / "report.html").rename(tmp_path / "alone.html").as_uri())
    page.set_viewport_size({"width": width, "height": 800})

    game = nl.read_game(tasks, 2)
    costs = dict(row.split("\t")[:2] for row in page.locator("#costs tbody tr").all_inner_texts())
    assert costs["optimum (proven)"] == short_text(nl.optimum(game).cost) == "109"
    assert costs["equilibrium reached"] == short_text(nl.simulate(game).cost) == "133"
    assert "22% more than the optimum" in page.inner_text("#verdict")
    assert page.locator("#tasks td:first-child").all_inner_texts()[:2] == [TAG, "</table>"]
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True, True]
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
    rightmost = (
        "Math.max(...[...document.querySelectorAll('body *')].map(e => e.getBoundingClientRect().right))"
    )
    assert page.evaluate(rightmost) <= width


@pytest.mark.slow
def test_no_line_breaks_within_an_amount(visit, cli, tmp_path):
    tasks = tmp_path / "tasks.csv"
    tasks.write_text("seconds\n" + "\n".join(str(61 + k**3 % 19_997) for k in range(60)))
    assert cli("run", tasks, 6, "--out", tmp_path / "out")[0] == 0
    page = visit((tmp_path / "out" / "report.html").as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
    lines_of_each_amount = r"""() => {
        const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), lines = [];
        while (texts.nextNode())
            for (const amount of texts.currentNode.data.matchAll(/\d+ (h|min)( \d+ (min|s))?\b/g)) {
                const range = new Range();
                range.setStart(texts.currentNode, amount.index);
                range.setEnd(texts.currentNode, amount.index + amount[0].length);
                lines.push(range.getClientRects().length);
            }
        return lines;
    }"""
    for width in 360, 480, 660, 1400:
        page.set_viewport_size({"width": width, "height": 800})
        assert set(page.evaluate(lines_of_each_amount)) == {1}
        assert page.evaluate("document.documentElement.scrollWidth") <= width

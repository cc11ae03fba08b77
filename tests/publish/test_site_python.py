"""A page's Python: it runs a box as a notebook runs a cell, and refuses at once what a browser cannot do."""

import gzip
import json
import subprocess
import sys

import pytest
from bs4 import BeautifulSoup

from pso_teach import algorithms, compare, problems, repeat
from pso_teach.course.lessons import read
from pso_teach.publish.site import build
from pso_teach.publish.site.article import article_of
from tests.copies import notebook_of, save
from tests.publish.page_python import LESSONS, ask, checking, lesson_article, scratch, solutions

pytestmark = pytest.mark.slow
PITS = problems.rastrigin().shifted((1.7, -2.3)).named("Pits")
COUNTED = "from pso_teach import *\ncounted = Problem(lambda x: print('evaluated') or 0.0, [(0, 1)])\n"


def in_scratch(*boxes, lesson=1):
    article = lesson_article(LESSONS[lesson])
    return ask(article, *(scratch(article, code) for code in boxes))


def cells_of(html):
    return [cell.get_text() for cell in BeautifulSoup(html, "html.parser").select("td")]


def test_results_come_in_order_and_a_listing_is_one():
    code = "from pso_teach import search\nprint('a')\ndisplay(show_source(search.search))\nprint('b')\n1 + 1"
    (answer,) = in_scratch(code)
    before, listing, after = answer["results"]
    assert (before, after) == ({"text": "a\n"}, {"text": "b\n2\n"})
    assert "def search(" in BeautifulSoup(listing["html"], "html.parser").get_text()


def test_a_summary_has_the_numbers_of_the_notebooks():
    entries = {"plain": algorithms.pso, "firefly": algorithms.firefly_pso}
    ours = [
        repeat(algorithms.pso, PITS, runs=7, seed=0, iterations=20).summary(0.5),
        compare(entries, PITS, runs=7, seed=0, iterations=20).summary(),
    ]
    answers = in_scratch(
        "from pso_teach import repeat\nrepeat(algorithms.pso, pits, runs=7, seed=0, iterations=20).summary(0.5)",
        "entries = {'plain': algorithms.pso, 'firefly': algorithms.firefly_pso}\n"
        "compare(entries, pits, runs=7, seed=0, iterations=20).summary()",
    )
    for table, answer in zip(ours, answers, strict=True):
        assert cells_of(answer["results"][0]["html"]) == cells_of(table._repr_html_()) != []


@pytest.mark.parametrize(
    "code, words",
    [
        ("audit(algorithms.pso)", "needs scipy"),
        ("compare({'a': algorithms.pso, 'b': algorithms.firefly_pso}, counted).versus('a')", "needs scipy"),
        ("figures.convergence(repeat(algorithms.pso, counted))", "needs matplotlib"),
        ("repeat(algorithms.pso, counted, runs=500, iterations=5000)", "This would take about"),
    ],
)
def test_what_a_page_cannot_do_is_refused_before_any_run(code, words):
    (answer,) = in_scratch(f"{COUNTED}{code}\nprint('the rest')")
    refusal, rest = answer["results"]
    assert words in refusal["refusal"]
    assert rest == {"text": "the rest\n"}


def test_a_refused_line_costs_no_verdict_and_leaves_no_old_value():
    article = lesson_article(LESSONS[1])
    right, lost = ask(
        article,
        checking(article, "1.1", {"1.1": "figures.landscape(pits)\nnew_x = 3"}),
        checking(article, "1.1", {"1.1": "new_x = 3\nimport scipy\nnew_x = scipy.special.cbrt(8)"}),
    )
    assert right["status"] == "right"
    assert "needs matplotlib" in right["results"][0]["refusal"]
    assert "needs scipy" in lost["error"]


def test_a_name_from_a_slow_cell_says_where_it_is():
    (answer,) = in_scratch("len(plain_runs)", lesson=2)
    assert "`plain_runs` comes from a slow cell" in answer["results"][0]["refusal"]


IN_PLACE = """
# %%
import numpy as np
from pso_teach import algorithms, explore, problems

sizes = np.zeros(2, dtype=int)
def fill(array):
    array[0] = 4
# %%
fill(sizes)
np.add(sizes, 3, out=sizes)
# %%
explore(algorithms.pso, problems.sphere(), particles=int(sizes[0]), controls=["particles"], iterations=3, band=False)
"""


def test_a_demo_sees_what_the_cells_above_have_changed_in_place(tmp_path):
    article = article_of(save(notebook_of(IN_PLACE), tmp_path / "a.ipynb"))
    (offer,) = ask(article, {"kind": "open", "cell": 2})
    assert offer["start"]["values"] == {"particles": 7}


@pytest.fixture(scope="module")
def workshop(tmp_path_factory):
    """Gives the answer to lesson 1's listing of `pso`, with some edits."""
    article = lesson_article(LESSONS[1])
    _, ready = build._write_ready_runs(article, LESSONS[1], tmp_path_factory.mktemp("site"))
    cell, found = next((int(cell), found) for cell, found in ready["workshops"].items() if "def pso(" in found["text"])

    def edited(*edits):
        text = found["text"]
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        return ask(article, {"kind": "open", "cell": found["explorer"], "edit": [cell, text]})[0]

    return edited


@pytest.mark.parametrize(
    "edit", [("w * v[i, d]", "np.multiply(w, v[i, d])"), ("def pso(", "def mine("), ("steer(", "turn(")]
)
def test_a_listing_may_use_numpy_and_its_functions_may_be_renamed(workshop, edit):
    assert workshop(edit)["first"]["scene"]["panels"] == workshop()["first"]["scene"]["panels"]


def test_a_setting_that_is_added_to_a_listing_gets_a_control(workshop):
    offer = workshop(("c2: float = 1.49618", "c2: float = 1.49618, drag=0.5"))
    assert [control["key"] for control in offer["controls"]] == ["w", "c1", "c2", "drag"]


@pytest.mark.exhaustive
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_ready_runs_and_unedited_listings_are_what_the_page_would_make(path, tmp_path):
    article = lesson_article(path)
    folder, ready = build._write_ready_runs(article, path, tmp_path)
    assert ready["faults"] == {}
    for cell, offer in ready["demos"].items():
        last = offer["runs"][-1]
        (played,) = ask(article, {"kind": "play", "cell": int(cell), "state": last["state"]})
        assert played["scene"] == json.loads(gzip.decompress((tmp_path / folder / last["scene"]).read_bytes()))
    for cell, found in ready["workshops"].items():
        plain = {"kind": "open", "cell": found["explorer"]}
        edited, unedited = ask(article, plain | {"edit": [int(cell), found["text"]]}, plain)
        assert "error" not in edited and edited["first"] == unedited["first"], found["text"]


@pytest.mark.exhaustive
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_every_position_that_a_claim_looks_at_is_ready(path):
    command = [sys.executable, "-m", "tests.claimed_positions", str(path)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    claimed = json.loads(done.stdout)
    for cell in read(path).cells:
        ready = [{"typical": True}, *cell.metadata.get("positions", [])]
        for position in claimed.get(cell.id, []):
            assert position in ready or position | {"typical": True} in ready, f"Add it to the `positions` of {cell.id}"


@pytest.mark.exhaustive
@pytest.mark.parametrize("path", LESSONS[1:], ids=lambda path: path.stem)
def test_a_lessons_solutions_are_right_among_each_other(path):
    article = lesson_article(path)
    requests = [checking(article, part.key, solutions(path)) for part in article.parts if part.key and part.live]
    answers = ask(article, *requests)
    assert [answer.get("status", answer) for answer in answers] == ["right"] * len(requests)

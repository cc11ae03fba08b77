"""Building the site: what its pages hold, a lecturer's own exercises, and what it refuses."""

import importlib.util
import json
import re
import shutil
from urllib.parse import unquote

import numpy as np
import pytest
from bs4 import BeautifulSoup

from pso_teach import cli, own_numbers, sign
from pso_teach.course.claims import Screen
from pso_teach.publish import stamp
from pso_teach.publish.site import build, front, runtime
from pso_teach.publish.site.article import article_of
from tests.copies import documented, notebook_of, save
from tests.publish.page_python import LESSONS, ask, checking, lesson_article


@pytest.fixture(scope="module")
def articles():
    return {f"{path.stem}.html": lesson_article(path) for path in LESSONS}


@pytest.mark.slow
def test_two_thirds_of_the_exercises_are_checked_in_the_page(articles):
    exercises = [part for article in articles.values() for part in article.parts if part.kind == "exercise"]
    assert len({part.key for part in exercises}) == len(exercises)
    assert sum(part.live for part in exercises) >= 2 / 3 * len(exercises) > 0


@pytest.mark.slow
def test_every_link_between_lessons_leads_somewhere(articles):
    pages = {name: BeautifulSoup("".join(p.shown for p in a.parts), "html.parser") for name, a in articles.items()}
    links = [(name, a["href"]) for name, page in pages.items() for a in page.select("a[href]:not([href*='://'])")]
    assert len(links) > len(LESSONS)
    for name, link in links:
        file, _, anchor = unquote(link).partition("#")
        assert (file or name) in pages and (not anchor or pages[file or name].find(id=anchor)), (name, link)


@pytest.mark.slow
def test_a_summary_keeps_its_maths_and_no_definition_is_folded_under_a_demo(articles):
    assert "the same w, c1 and c2." in articles["09_hidden_settings.html"].summary
    for article in articles.values():
        code = article.data["program"]["code"]
        assert not any("def " in code[part.cell] for part in article.parts if part.kind == "explorer"), article.title


@pytest.mark.slow
def test_each_of_the_courses_answers_has_the_check_below_it_and_nothing_else_is_personal(articles):
    for article in articles.values():
        assert all(found["cells"] == [k + 1] for k, found in article.data["checks"].items()), article.title
        assert not {part.kind for part in article.parts} & {"sign", "personal", "waiting"}


OWN = """
# %% markdown
# Sheet
# %% setup
%matplotlib inline
from pso_teach import *
# %%
sign("the lecturer")
# %%
def double(x):
    ### BEGIN SOLUTION
    return x + x
    ### END SOLUTION
# %% markdown
Now check it.
# %% judge
@exercise("A.1")
def _(double):
    assert double(2) == 4, "Twice 2 is <4>."
# %%
print(check("A.1", double))
# %%
print(double(21))
# %%
rng = own_numbers("A.2")
unused = rng.random()
print("asked")
# %%
n = int(rng.integers(1000))
n
# %% judge
@exercise("A.2")
def _(twice):
    assert twice == 2 * n
@exercise("A.3")
def _(a, b):
    assert a < b
# %%
twice = double(n)  # SOLUTION
check("A.2", twice)
# %% exercise
a = ...
# %% exercise
b = ...
# %% solution
a, b = 2, 1
# %% check
check("A.3", a, b)
# %% exercise
remark = ""
"""
DOUBLE = "def double(x):\n    return 2 * x"


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    return article_of(save(notebook_of(OWN), tmp_path_factory.mktemp("own") / "sheet.ipynb"))


@pytest.mark.slow
def test_a_lecturers_cells_become_boxes_and_their_judges_and_checks_do_not_show(own):
    kinds = "text setup sign exercise text waiting personal personal exercise exercise exercise code exercise"
    assert [part.kind for part in own.parts] == kinds.split()
    boxes = [part for part in own.parts if part.kind == "exercise"]
    assert [part.key for part in boxes[:3]] == ["A.1", "A.2", "A.3"] and len({part.key for part in boxes}) == 5
    assert [part.live for part in boxes] == [True, True, True, True, False]
    everything = repr(own)
    assert "NotImplementedError" in everything
    assert "x + x" not in everything and "the lecturer" not in everything
    assert "raises-exception" not in json.dumps(own.data)


@pytest.mark.slow
def test_the_notebooks_judge_replies(own):
    second_box = [part.key for part in own.parts if part.kind == "exercise"][3]
    blank, wrong, right, broken, shared = ask(
        own,
        checking(own, "A.1", {}),
        checking(own, "A.1", {"A.1": "double = abs"}),
        checking(own, "A.1", {"A.1": DOUBLE}),
        checking(own, "A.1", {"A.1": "x = 1\nreturn x"}),
        checking(own, "A.3", {"A.3": "a = 1", second_box: "b = 2", "A.1": "not Python at all"}),
    )
    assert [answer["status"] for answer in (blank, wrong, right, shared)] == ["blank", "wrong", "right", "right"]
    assert "Twice 2 is &lt;4&gt;." in wrong["reply"]
    assert broken["line"] == 2


@pytest.mark.slow
def test_own_numbers_are_those_of_the_notebook_with_every_draw_made(own):
    sign("007")
    rng = own_numbers("A.2")
    sign("")
    rng.random()
    n = int(rng.integers(1000))
    typed = {"A.2": f'twice = {2 * n}\ncheck("A.2", twice)'}
    with_double = {"A.1": DOUBLE, "A.2": 'check("A.2", double(n))'}
    question = [part.cell for part in own.parts if part.kind == "personal"][1]
    shown, right, built_on, others, unsigned, refused, no_check = ask(
        own,
        {"kind": "run", "cell": question, "typed": {}, "typed_id": " 007"},
        checking(own, "A.2", typed, "007"),
        checking(own, "A.2", with_double, "007"),
        checking(own, "A.2", typed, "008"),
        checking(own, "A.2", typed, "=007"),
        {"kind": "sign", "typed_id": "=007"},
        checking(own, "A.2", {"A.2": "twice = 1"}, "007"),
    )
    assert shown == {"results": [{"text": f"{n}\n"}]}
    assert [answer["status"] for answer in (right, built_on, others)] == ["right", "right", "wrong"]
    assert right["results"] == []
    assert "Type your ID" in unsigned["error"] and "is not an ID" in refused["error"]
    assert "Nothing was checked" in no_check["error"]


OTTER = """
# %% raw
# BEGIN TESTS
# %%
print("otter's test")
# %% raw
# END TESTS
# %%
print("Its speed is", clamp(1234, 5678))
"""


@pytest.mark.slow
def test_no_secret_and_no_marked_solution_reaches_any_file_of_a_site(site, tmp_path, monkeypatch):
    monkeypatch.undo()  # so that the notebook runs, and has its deck
    monkeypatch.setattr(runtime, "fetched", lambda: tmp_path / "runtime-0")
    notebook = documented()
    notebook.cells += notebook_of(OTTER).cells
    for cell in notebook.cells:
        cell.metadata.tags.append("show-code")
    path = save(notebook, tmp_path / "quiz.ipynb")
    assert cli.main(["refresh", str(path)]) == 0
    assert site(path)[0] == 0
    for page in tmp_path / "out" / "quiz.html", tmp_path / "out" / "slides" / "quiz.html":
        soup = BeautifulSoup(page.read_text("utf-8"), "html.parser")
        data = [json.loads(script.string) for script in soup.select("script#lesson")]
        text = f"{soup.get_text()} {data}"
        assert "NotImplementedError" in text and re.search("needs (your|the) answer", text)
        for secret in "should stay as it is", "Add the velocity", "min(v, vmax)", "x + v", "speed is 1234", "otter":
            assert secret not in text, page


@pytest.mark.slow
def test_a_quiz_is_marked_later_and_gets_a_place_to_sign(tmp_path):
    article = article_of(save(documented(), tmp_path / "quiz.ipynb"))
    assert article.parts[0].kind == "sign" and article.data["notebook"].cells[0].source.endswith('sign("")')
    quiz, passes, fails = ask(
        article,
        checking(article, "Q.1", {"Q.1": "new_x = 5"}),
        checking(article, "A.1", {"A.1": "clamp = lambda v, vmax: vmax * v / abs(v)"}),
        checking(article, "A.1", {"A.1": "clamp = min"}),
    )
    assert [answer["status"] for answer in (quiz, passes, fails)] == ["later", "later", "wrong"]
    assert "Download the notebook" in quiz["reply"]


def test_a_message_counts_the_secret_cells_too(tmp_path):
    notebook = notebook_of("# %% secret\nx = 1\n# %% markdown\n![x](gone.png)")
    (warning,) = article_of(save(notebook, tmp_path / "a.ipynb")).warnings
    assert warning.startswith("a.ipynb, cell 2:")


@pytest.fixture
def site(tmp_path, monkeypatch, capsys):
    """Builds a lesson with no runtime, ready runs or deck. Gives the command's status, and its complaint."""
    (empty := tmp_path / "runtime-0").mkdir()
    (empty / "imports.json").write_text("{}")
    monkeypatch.setattr(runtime, "fetched", lambda: empty)
    monkeypatch.setattr(build, "write_decks", lambda *_, **__: [])
    monkeypatch.setattr(build, "_write_ready_runs", lambda *_: ("runs-0", {"faults": {}, "runnable": []}))
    monkeypatch.setattr(front, "swarm_html", lambda: "")
    monkeypatch.setattr(stamp, "is_current", lambda notebook: True)

    def site(lesson=LESSONS[0]):
        status = cli.main(["site", str(lesson), "--out", str(tmp_path / "out")])
        return status, capsys.readouterr().err

    return site


def test_a_page_that_is_left_from_an_earlier_build_is_named(site):
    assert "earlier build" not in site()[1]
    status, said = site(LESSONS[1])
    assert status == 0 and "still holds 00_start_here.html from an earlier build" in said


@pytest.mark.parametrize("pattern", ["index.html", "00_start_here.html", "course-*/site.css"])
def test_a_second_build_replaces_its_own_files_and_no_edit(site, tmp_path, pattern):
    assert site()[0] == site()[0] == 0
    (file,) = (tmp_path / "out").glob(pattern)
    file.write_bytes(mine := file.read_bytes() + b" mine")
    status, said = site()
    assert status == 1 and file.name in said and file.read_bytes() == mine


@pytest.mark.parametrize("module, name, words", [(shutil, "which", "Node.js"), (importlib.util, "find_spec", "[site]")])
def test_a_missing_tool_is_named(module, name, words, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PSO_TEACH_CACHE", str(tmp_path))
    monkeypatch.setattr(module, name, lambda *_: None)
    assert cli.main(["site", str(LESSONS[0]), "--out", str(tmp_path / "out")]) == 1
    assert words in capsys.readouterr().err and not list(tmp_path.glob("out/*"))


@pytest.mark.install
@pytest.mark.parametrize("pins, right", [("wheels.txt", "sha256:1654"), ("package-lock.json", "sha512-")])
def test_a_file_with_another_hash_is_refused(pins, right, tmp_path, monkeypatch):
    monkeypatch.setenv("PSO_TEACH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(runtime, "PINS", shutil.copytree(runtime.PINS, tmp_path / "pins"))
    text = (runtime.PINS / pins).read_text()
    at = text.index(right) + len(right)
    (runtime.PINS / pins).write_text(text[:at] + "0000" + text[at + 4 :])
    with pytest.raises(cli.CourseError, match="(?i)hash|integrity"):
        runtime.fetched()
    assert not list((tmp_path / "cache").iterdir())


def test_a_folded_cell_stays_folded_and_still_runs(tmp_path):
    notebook = notebook_of("# %%\ntable = [1, 2, 3]\n# %%\nprint(sum(table))")
    notebook.cells[0].metadata["jupyter"] = {"source_hidden": True}
    folded, shown = article_of(save(notebook, tmp_path / "data.ipynb")).parts
    assert (folded.kind, shown.kind) == ("folded", "code")
    assert "table" in folded.code and "6" in shown.shown


@pytest.mark.slow
def test_the_front_pages_swarm_stops_early_with_little_inertia_and_never_settles_with_much():
    demo = front.swarm_demo()
    screen = Screen(demo, demo.start)
    little, much = screen(w=front.W_STOPS[0]), screen(w=front.W_STOPS[-1])
    assert screen.rate > max(little.rate, much.rate)
    assert np.median(np.abs(little.run.frames.v[-1])) < 0.01 < 1 < np.median(np.abs(much.run.frames.v[-1]))

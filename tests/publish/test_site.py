"""Building the site: what its pages hold, what it refuses, and what a page's Python runs."""

import importlib.util
import json
import shutil
import subprocess
import sys
from urllib.parse import unquote

import pytest
from bs4 import BeautifulSoup

from pso_teach import cli
from pso_teach.course.lessons import notebooks_in, shipped
from pso_teach.publish import stamp
from pso_teach.publish.site import build, runtime
from pso_teach.publish.site.article import article_of
from pso_teach.publish.site.in_page.program import needed_for

LESSONS = notebooks_in(shipped())


@pytest.fixture(scope="module")
def articles():
    """Each lesson with its saved results. Their layout is the same whichever package made them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stamp, "is_current", lambda notebook: True)
        return {f"{path.stem}.html": article_of(path) for path in LESSONS}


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
        assert not any("def " in article.data["code"][cell] for cell in article.data["explorers"]), article.title


EDITS = """
import json, sys
sys.modules["numba"] = None
from pso_teach.publish.site.in_page.absent import Finder
sys.meta_path.insert(0, Finder())
from pso_teach.publish.site.in_page.requests import Page

for code, explorers, cells in json.load(sys.stdin):
    page = Page(code, explorers)
    ask = lambda kind, **request: json.loads(page.answer(json.dumps({"kind": kind, **request})))
    for cell in cells:
        found = ask("text_to_edit", cell=cell)
        assert "error" not in found, (code[cell], found)
        edited = ask("open", cell=found["explorer"], edit=[cell, found["text"]])
        assert "error" not in edited and edited == ask("open", cell=found["explorer"]), code[cell]
        print(cell)
"""


@pytest.mark.slow
def test_every_listing_that_can_be_edited_flies_as_before_until_it_is(articles):
    """With numpy alone, as in a browser."""
    lessons = [
        [a.data["code"], a.data["explorers"], [p.cell for p in a.parts if p.live and p.kind != "exercise"]]
        for a in articles.values()
    ]
    done = subprocess.run([sys.executable, "-c", EDITS], input=json.dumps(lessons), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert len(done.stdout.split()) == sum(len(cells) for *_, cells in lessons) > len(LESSONS)


@pytest.mark.parametrize(
    "cells, needed",
    [
        (["a = 1\nslow = hours()", "b = a + 1"], ["a = 1", "b = a + 1"]),
        (["from m import a, z", "b = [a]\nb.append(2)\nprint(b)"], ["from m import a", "b = [a]", "b.append(2)"]),
        (["def b():\n    return a", "a = 2", "%time z"], ["def b():\n    return a", "a = 2"]),
    ],
)
def test_a_page_runs_only_what_its_code_needs(cells, needed):
    assert [step.source for _, step in needed_for(cells, "f(b)")] == needed


@pytest.fixture
def site(tmp_path, monkeypatch, capsys):
    """Builds a lesson with an empty runtime and no deck. Gives the command's status, and its complaint."""
    (empty := tmp_path / "runtime-0").mkdir()
    (empty / "imports.json").write_text("{}")
    monkeypatch.setattr(runtime, "fetched", lambda: empty)
    monkeypatch.setattr(build, "write_decks", lambda *_, **__: [])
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

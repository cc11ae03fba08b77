"""Whatever a page tells its reader to run can be run there. tests/browser/test_site.py types the same lines."""

import inspect
import re

import pytest
from bs4 import BeautifulSoup

from pso_teach.course.exercises import lesson11
from tests.publish.page_python import LESSONS, ask, lesson_article, scratch, solutions
from tests.publish.suggestions import PLAYER, SUGGESTIONS

pytestmark = pytest.mark.slow
VERBS = "try|run|call|add|use|give|put|print|watch it in|make the objective"
ORDER = re.compile(rf"(?i)(^|[:,] |\band |\bthen |\bto )({VERBS})\b")
RUNNABLE = re.compile(r"\w\(|\w=\w|^\[\(|^(explore|repeat|compare|sweep|audit|run|show_source|diagnose)$")
ONLY_IN_LAB = re.compile(r"Shift\+(Tab|Enter)|press Tab|start\.py|docs/|paper\.score|new cell|[Kk]ernel|savefig")


def passages(article):
    """The page's texts, without those of an exercise that it sends to JupyterLab."""
    sections = [[]]
    for part in article.parts:
        if part.kind == "text" and re.search("<h[23]", part.shown):
            sections.append([])
        sections[-1].append(part)
    for section in sections:
        is_for_lab = any(part.kind == "exercise" and not part.live for part in section)
        if not is_for_lab:
            yield from (part for part in section if part.kind == "text")


def suggested_in(part):
    """The code that a passage sets apart, or that stands in a sentence which gives an order."""
    text = BeautifulSoup(part.shown, "html.parser")
    for block in text.select("pre"):
        if not part.tells:  # a solution is run as the answer, and a hint's outline is not whole
            yield block.get_text().strip()
        block.decompose()
    for code in text.select("code"):
        code.replace_with(f"`{code.get_text()}`")
    for paragraph in text.select("p, li"):
        for sentence in re.split(r"(?<=[.?])\s+(?=[A-Z`])", paragraph.get_text()):
            if ORDER.search(sentence) and "in JupyterLab" not in sentence:
                yield from filter(RUNNABLE.search, re.findall("`(.+?)`", sentence))


@pytest.mark.parametrize("number", range(len(LESSONS)))
def test_the_list_has_every_suggestion_and_no_other(number):
    article = lesson_article(LESSONS[number])
    found = {code for part in passages(article) for code in suggested_in(part)}
    listed = {one.quoted for one in SUGGESTIONS if one.lesson == number}
    assert found - listed == set()
    assert all(code in inspect.getsource(lesson11) for code in listed - found), listed - found  # a reply's


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_page_names_no_step_of_jupyterlab_without_saying_so(path):
    text = BeautifulSoup("".join(part.shown for part in passages(lesson_article(path))), "html.parser")
    sentences = re.split(r"(?<=[.?])\s+", text.get_text())
    assert [one for one in sentences if ONLY_IN_LAB.search(one) and not re.search("JupyterLab|scratch box", one)] == []


def text_of(result):
    return result.get("text") or BeautifulSoup(result.get("html", ""), "html.parser").get_text(" ")


@pytest.mark.parametrize("number", sorted({one.lesson for one in SUGGESTIONS}))
def test_each_suggestion_runs_in_the_scratch_box(number):
    article = lesson_article(LESSONS[number])
    tries = [one for one in SUGGESTIONS if one.lesson == number]
    solved = solutions(LESSONS[number])
    answers = ask(article, *(scratch(article, one.typed.format(one.quoted), solved) for one in tries))
    for one, answer in zip(tries, answers, strict=True):
        results = answer["results"]
        assert "error" not in answer and not any("refusal" in result for result in results), (one, answer)
        if one.shows == PLAYER:
            assert results[-1]["demo"]["first"]["scene"]["panels"]
        else:
            assert re.search(one.shows, " ".join(map(text_of, results)).strip()), (one, answer)

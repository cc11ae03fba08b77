"""Asking a page's Python, without a browser: in a process that has only the libraries which a browser has."""

import functools
import json
import subprocess
import sys
from unittest import mock

from pso_teach.course.lessons import notebooks_in, read, shipped
from pso_teach.publish import stamp
from pso_teach.publish.site.article import article_of
from tests.copies import solved

LESSONS = notebooks_in(shipped())
ASKING = """
import json, sys
sys.modules["numba"] = None
from pso_teach.publish.site.in_page.absent import Finder
sys.meta_path.insert(0, Finder())
from pso_teach.publish.site.in_page.requests import Page

program, requests = json.load(sys.stdin)
page = Page(**program)
for request in requests:
    print(page.answer(json.dumps(request)))
"""


@functools.cache
def lesson_article(path):
    """A lesson with its saved results. Their layout is the same whichever package made them."""
    with mock.patch.object(stamp, "is_current", return_value=True):
        return article_of(path)


def ask(article, *requests):
    """The answer to each request."""
    text = json.dumps([article.data["program"], requests])
    done = subprocess.run([sys.executable, "-c", ASKING], input=text, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def by_cell(article, typed):
    cell_of = {part.key: part.cell for part in article.parts}
    return {cell_of[key]: text for key, text in typed.items()}


def checking(article, key, typed, typed_id=""):
    """The request of one box's Check. `typed` has the answers, by their boxes' keys."""
    cell = next(part.cell for part in article.parts if part.key == key)
    request = {"kind": "check", "cell": cell, "typed": by_cell(article, typed), "typed_id": typed_id}
    return request | article.data["checks"][cell]


def scratch(article, code, typed=None):
    """The request of the scratch box's Run."""
    cell = len(article.data["program"]["code"])
    return {"kind": "run", "cell": cell, "typed": by_cell(article, typed or {}) | {cell: code}}


def solutions(path):
    """A lesson's solutions, by their exercises."""
    cells = solved(read(path)).cells
    return {part.key: cells[part.cell].source for part in lesson_article(path).parts if part.kind == "exercise"}

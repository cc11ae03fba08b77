"""The papers' protocols, shrunk until all five run in seconds. Their results are real, and say nothing of a paper."""

import importlib
from functools import reduce
from operator import or_

import pytest

from pso_teach import Problem, compare
from pso_teach.papers.report import PAPERS

MODULES = {name: importlib.import_module(f"pso_teach.papers.{name}") for name in PAPERS}
MODULES = dict(sorted(MODULES.items(), key=lambda item: item[1].LESSON))
CAPS = {"runs": 2, "iterations": 2, "evaluations": 100, "particles": 4}

_contests = {}  # shared by all the tests


def _small_compare(entries, problems, **keywords):
    """`compare`, with every size capped. The same call gives the same contest again."""
    for name, cap in CAPS.items():
        if name in keywords:
            keywords[name] = min(keywords[name], cap)
    field = [problems] if isinstance(problems, Problem) else list(problems)
    key = repr([entries, [(problem.name, problem.recipe) for problem in field], keywords])
    if key not in _contests:
        _contests[key] = compare(entries, field, compiled=False, workers=1, **keywords)
    return _contests[key]


def _join(*contests):
    """Stands in for `run_contest`. Its parts are finished contests, since `_small_compare` stands in for `pairings`."""
    return reduce(or_, contests)


@pytest.fixture
def small_protocols(monkeypatch):
    """Cap the sizes that each paper gives to `compare`, and run each contest only once."""
    for module in MODULES.values():
        for function in "compare", "pairings":
            monkeypatch.setattr(module, function, _small_compare, raising=False)
        monkeypatch.setattr(module, "run_contest", _join, raising=False)

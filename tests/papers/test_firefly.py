"""The firefly paper's published numbers, and the rules behind our findings."""

import numpy as np
import pytest

from pso_teach.engine.result import Result
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.papers import firefly as paper
from pso_teach.papers.report import CANNOT_TELL, NOT_REPRODUCED, REPRODUCED


def made_up(plain, variant):
    """Runs that lie close around the published mean times a factor for each algorithm."""
    runs = {}
    for (problem, name), (mean, _) in paper.PUBLISHED.items():
        values = mean * (plain if name == paper.BASELINE else variant) * np.linspace(0.99, 1.01, 20)
        results = [
            Result(np.zeros(30), f, 3, 2, np.full(3, f), np.arange(3), 0, paper.PROBLEMS[problem]) for f in values
        ]
        runs[name, problem] = Runs(results, 0)
    return Contest(runs)


def test_the_published_means_favour_mpso_but_not_significantly():
    table = paper.significance()
    assert (table["gap in the means"] > 0).all()
    assert table["p"].tolist() == pytest.approx([0.38, 0.20, 0.99, 0.32], abs=0.005)


@pytest.mark.parametrize("factors, expected", [((1, 0.8), REPRODUCED), ((1, 100), NOT_REPRODUCED)])
def test_the_verdicts_follow_the_literal_runs(factors, expected):
    found = paper.findings(made_up(*factors), made_up(1, 1))
    assert found.finding.tolist() == [expected] * 3 + [CANNOT_TELL]


def test_the_same_gaps_with_little_scatter_would_be_more_than_luck(monkeypatch):
    monkeypatch.setattr(paper, "PUBLISHED", {key: (mean, mean / 1e4) for key, (mean, _) in paper.PUBLISHED.items()})
    assert paper.findings(made_up(1, 1), made_up(1, 1)).finding.iloc[-1] == REPRODUCED


def test_our_cells_stand_beside_the_right_published_ones():
    table = paper.table(ours=made_up(1, 1))
    assert table["ours", "mean"].tolist() == pytest.approx(table["published", "mean"].tolist())

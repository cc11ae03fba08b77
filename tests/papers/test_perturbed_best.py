"""The perturbed-best protocol, and its verdict rules on made-up runs."""

import numpy as np
import pytest

from pso_teach import algorithms, problems, run
from pso_teach.engine.result import Result
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.papers import perturbed_best as paper
from pso_teach.papers.report import CANNOT_TELL, NOT_REPRODUCED, REPRODUCED


def made_up(**scales):
    """A contest in which each entry's values are its scale times 1 … 2."""

    def runs(problem, scale):
        values = scale * np.linspace(1, 2, 12)
        results = [Result(np.zeros(2), f, 1, 0, np.array([f]), np.array([1]), 0, problem) for f in values]
        return Runs(results, 0)

    pairings = {}
    for function in paper.FUNCTIONS[:4]:
        problem = function()
        for name in paper.ENTRIES:
            pairings[name, problem.name] = runs(problem, scales.get(name, 1))
    return Contest(pairings)


def test_there_are_twelve_functions_with_minimum_zero():
    field = [function(30) for function in paper.FUNCTIONS]
    assert len({problem.name for problem in field}) == 12
    assert all(problem(problem.optimum_x) == pytest.approx(0, abs=1e-8) for problem in field)


def test_the_first_baseline_is_constriction():
    short = {"seed": 0, "iterations": 10}
    ours = run(algorithms.pso, problems.sphere(), **short, **paper.BASELINES["constriction"])
    assert ours.x == pytest.approx(run(algorithms.constriction_pso, problems.sphere(), **short).x)


def test_the_early_linear_sigma_rests_from_half_time():
    assert [paper.early_linear(t) for t in (0, 0.25, 0.5, 1)] == pytest.approx([0.15, 0.0755, 0.001, 0.001])


def test_every_claim_that_we_can_try_can_hold():
    contest = made_up(pPSA=0.01, GCPSO=0.01)
    assert list(paper.score(contest).loc["PSO"]) == [4, 0, 0]
    assert list(paper.findings(contest)["finding"]) == [CANNOT_TELL, *[REPRODUCED] * 3, CANNOT_TELL]


def test_every_claim_that_we_can_try_can_fail():
    assert list(paper.findings(made_up(pPSA=100))["finding"]) == [CANNOT_TELL, *[NOT_REPRODUCED] * 3, CANNOT_TELL]


def test_beating_the_models_that_we_made_up_proves_nothing_about_the_paper():
    found = paper.findings(made_up(pPSA=0.01)).loc["Max–min is the σ model to prefer"]
    assert found.finding == CANNOT_TELL
    assert "our linear 4/0/0, our random 4/0/0" in found.evidence

"""The random-activation paper's published numbers, and the rules behind our findings."""

import numpy as np
import pytest

from pso_teach.engine.result import Result
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.papers import random_activation as paper
from pso_teach.papers.report import NOT_REPRODUCED, REPRODUCED


def made_up(successes):
    """100 runs of each algorithm on each function: so many end at 0, and the rest at 1."""
    runs = {}
    for problem in paper.PROBLEMS:
        for name, count in successes.items():
            values = [0.0] * count + [1.0] * (100 - count)
            results = [Result(np.zeros(2), f, 1, 0, np.array([f]), np.array([1]), 0, problem) for f in values]
            runs[name, problem.name] = Runs(results, 0)
    return Contest(runs)


def test_the_published_tables_give_the_published_gains():
    assert paper.mean_cut(paper.published()) == pytest.approx(paper.CLAIMED_CUT, abs=0.01)
    rates = paper.digest("success %").loc["published"]
    gains = 100 * (rates.loc[paper.VARIANT] / rates.loc[paper.BASELINE] - 1)
    assert gains.tolist() == pytest.approx([46.89, 28.57, 23.40], abs=0.01)
    assert gains.mean() == pytest.approx(32.95, abs=0.01)


def test_one_run_makes_each_published_mean_on_sphere():
    assert paper.worst_share().iloc[:, -1].tolist() == pytest.approx([99.9, 99.9], abs=0.05)


@pytest.mark.parametrize("variant, expected", [(80, REPRODUCED), (51, NOT_REPRODUCED), (20, NOT_REPRODUCED)])
def test_the_verdicts_follow_the_literal_runs(variant, expected):
    literal = made_up({paper.BASELINE: 50, paper.VARIANT: variant})
    fitted = made_up({paper.BASELINE: 10, paper.VARIANT: 90})
    assert set(paper.findings(literal, fitted, made_up({paper.HELD: 50})).finding) == {expected}


def test_the_held_schedule_is_eq_3_and_then_the_mean_of_eq_4():
    w = paper.SCHEDULES[paper.HELD].keywords["w"]
    assert [w(s) for s in (0, 0.25, 0.5, 1)] == pytest.approx([0.9, 0.7, 0.5, 0.5])

"""The gradient paper's numbers, and its verdict rules on made-up runs."""

import numpy as np
import pytest

from pso_teach import algorithms, problems, repeat
from pso_teach.engine.result import Result
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.papers import gradient as paper
from pso_teach.papers.report import NOT_REPRODUCED, REPRODUCED


def made_up(cells):
    """A contest in which every run ends with its cell's value, after its cell's iterations."""

    def runs(name, value, count):
        result = Result(np.zeros(2), value, 1, count, np.array([value]), np.array([1]), 0, paper.CASES[name].problem)
        return Runs([result] * 20, 0)

    return Contest({(algorithm, name): runs(name, *cell) for (name, algorithm), cell in cells.items()})


def test_f2_has_the_printed_peak_and_ring_and_r_just_misses_the_ring():
    case = paper.CASES["f2"]
    ring = max(case.problem([50 + distance, 50]) for distance in np.linspace(4.9, 5.1, 201))
    assert case.peak == pytest.approx(1.1512, abs=1e-4)
    assert ring == pytest.approx(1.12837, abs=1e-5)
    assert ring < case.peak - case.r
    assert all(ring < paper.PUBLISHED["f2", algorithm][0] < case.peak for algorithm in ("PSO", "G-PSO"))


def test_three_published_errors_meet_our_stopping_rule():
    errors = [abs(value - paper.CASES[name].peak) for (name, _), (value, _) in paper.PUBLISHED.items()]
    assert sum(error < paper.SOLVED for error in errors) == 3


def test_every_claim_can_hold():
    contest = made_up(paper.PUBLISHED | {("f1", "PSO"): (0.002, 42)})
    assert set(paper.findings(contest)["finding"]) == {REPRODUCED}


def test_every_claim_can_fail():
    contest = made_up(dict.fromkeys(paper.PUBLISHED, (1.0, 100)))
    assert set(paper.findings(contest)["finding"]) == {NOT_REPRODUCED}


@pytest.mark.parametrize("particles", [2, 20, 30])
@pytest.mark.parametrize("r, share", [(0, 0), (1e9, 1)])
def test_gradient_steps_are_seen_in_the_count(r, share, particles):
    runs = repeat(algorithms.gradient_pso, problems.sphere(), runs=2, seed=0, particles=particles, iterations=2, r=r)
    assert paper.fired(runs) == share

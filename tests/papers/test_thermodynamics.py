import math

import numpy as np
import pytest

from pso_teach.engine.result import Result
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.papers import thermodynamics as paper
from pso_teach.papers.report import CANNOT_TELL, NOT_REPRODUCED, REPRODUCED


def made_up(means, sds):
    """A contest whose runs have these means and about these standard deviations."""
    runs = {}
    for k, problem in enumerate(paper.functions()):
        for name in means:
            values = means[name][k] + sds[name][k] * np.resize([-1, 1], 20)
            results = [Result(problem.lower, v, 2, 1, np.array([v, v]), np.array([1, 2]), 0, problem) for v in values]
            runs[name, problem.name] = Runs(results, 0)
    return Contest(runs)


def test_the_published_tables_put_bmpso_first_but_for_the_negative_mean():
    assert paper.published("sd").idxmin().tolist() == ["BMPSO"] * 4
    assert paper.published("mean").idxmin().tolist() == ["BMPSO"] * 3 + ["MFPSO"]
    assert paper.published("mean").loc["MFPSO", "Ackley"] == float(f"{2.7182818284 - math.e:.2e}")


def test_the_published_figures_bear_out_every_claim():
    contest = made_up({"PSO": [100] * 4} | paper.PUBLISHED["mean"], {"PSO": [1] * 4} | paper.PUBLISHED["sd"])
    first, *others = paper.findings(contest, contest)["finding"]
    assert first == CANNOT_TELL
    assert set(others) == {REPRODUCED}


def test_other_figures_bear_out_none():
    figures = {"PSO": [1] * 4, "MFPSO": [500] * 4, "BMPSO": [900] * 4, "DPPSO": [500] * 4}
    contest = made_up(figures, {name: np.divide(row, 10) for name, row in figures.items()})
    assert set(paper.findings(contest, contest)["finding"][1:]) == {NOT_REPRODUCED}


@pytest.mark.parametrize(
    ("a", "b", "agree"), [(0, 1e-30, True), (-6e-11, 1e-15, True), (30, 50, True), (20, 50, False), (0, 1e-3, False)]
)
def test_agreement(a, b, agree):
    assert paper.agrees(a, b) == paper.agrees(b, a) == agree


def test_the_control_moves_the_optimum_and_leaves_the_box():
    for centred, moved in zip(paper.functions(), paper.functions(moved=True), strict=True):
        assert not centred.optimum_x.any()
        assert moved.optimum_x.all()
        assert moved.bounds == centred.bounds
        assert np.all(np.abs(moved.optimum_x) <= paper.SHIFT * moved.upper)
        assert moved(moved.optimum_x) < 1e-14

"""Summaries of extreme values."""

import sys

import pytest
from scipy.stats import binomtest

from pso_teach import Problem, algorithms, repeat
from pso_teach.experiment.statistics import success_interval


def test_a_fine_as_large_as_a_float_has_a_summary():
    never_allowed = Problem(lambda x: sys.float_info.max, [(0, 1)])
    row = repeat(algorithms.pso, never_allowed, runs=3, iterations=0, compiled=False).summary().iloc[0]
    assert (row["mean"], row["median"], row["sd"]) == (sys.float_info.max, sys.float_info.max, 0)


@pytest.mark.parametrize("runs", [1, 2, 25, 1000])
def test_the_success_interval_is_wilsons(runs):
    for successes in {0, 1, runs // 3, runs - 1, runs}:
        theirs = binomtest(successes, runs).proportion_ci(method="wilson")
        assert success_interval(successes, runs) == pytest.approx(theirs, abs=1e-12)

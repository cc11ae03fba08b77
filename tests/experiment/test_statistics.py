"""Summaries of extreme values."""

import sys

from pso_teach import Problem, algorithms, repeat


def test_a_fine_as_large_as_a_float_has_a_summary():
    never_allowed = Problem(lambda x: sys.float_info.max, [(0, 1)])
    row = repeat(algorithms.pso, never_allowed, runs=3, iterations=0, compiled=False).summary().iloc[0]
    assert (row["mean"], row["median"], row["sd"]) == (sys.float_info.max, sys.float_info.max, 0)

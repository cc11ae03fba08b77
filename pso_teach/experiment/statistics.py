"""Summaries, intervals and rank tests."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import stats

from pso_teach.experiment.table import Table, readable  # noqa: F401 (lessons import them from here)
from pso_teach.swarm import Array


def describe(runs: Any, target: float | None) -> dict[str, Any]:
    """One row of a summary, as a dict. `runs` is what `repeat` gives; a `target` adds the success rate.

    >>> from pso_teach import algorithms, problems, repeat
    >>> from pso_teach.experiment.statistics import describe
    >>> runs = repeat(algorithms.pso, problems.sphere(), runs=4, iterations=20, seed=0)
    >>> describe(runs, None)["runs"]
    4
    """
    fun, sign = runs.fun, runs.problem.sign
    scale = 2.0 ** math.frexp(np.abs(fun).max())[1] / 2  # keeps the squares of tiny and huge values in range
    row: dict[str, Any] = {
        "runs": len(runs),
        "mean": (fun / scale).mean() * scale,
        "sd": (fun / scale).std(ddof=1) * scale if len(runs) > 1 else math.nan,
        "median": np.median(fun),
        "best": sign * np.min(sign * fun),
        "worst": sign * np.max(sign * fun),
        "evaluations": runs.nfev.mean(),
    }
    if target is not None:
        reached = runs.reached(target)
        low, high = success_interval(int(reached.sum()), len(runs))
        cost = np.median(runs.evaluations_to(target)[reached]) if reached.any() else math.nan
        row |= {"success %": 100 * reached.mean(), "low %": 100 * low, "high %": 100 * high, "to target": cost}
    return row


def success_interval(successes: int, runs: int) -> tuple[float, float]:
    """The lowest and highest success rate that fit so many `successes` in so many `runs` (Wilson's 95% interval).

    >>> from pso_teach.experiment.statistics import success_interval
    >>> [round(rate, 2) for rate in success_interval(8, 10)]
    [0.49, 0.94]
    """
    low, high = stats.binomtest(successes, runs).proportion_ci(method="wilson")
    return float(low), float(high)


def rank_test(ours: Array, theirs: Array) -> tuple[float, float]:
    """Mann–Whitney's two-sided p, and the chance that one of ours is lower than one of theirs (a tie counts half).

    `ours` and `theirs` hold the final values of two sets of runs.

    >>> from pso_teach.experiment.statistics import rank_test
    >>> rank_test([1, 2, 3], [4, 5, 6])
    (0.1, 1.0)
    """
    if np.all(np.concatenate([ours, theirs]) == ours[0]):
        return 1.0, 0.5
    test = stats.mannwhitneyu(ours, theirs)
    return float(test.pvalue), 1 - float(test.statistic) / (len(ours) * len(theirs))


def holm(p: Sequence[float] | Array) -> Array:
    """Holm's correction: the p-values in `p`, raised to allow for how many tests were made.

    >>> from pso_teach.experiment.statistics import holm
    >>> holm([0.01, 0.04]).tolist()
    [0.02, 0.04]
    """
    order = np.argsort(p)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.asarray(p)[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1.0)

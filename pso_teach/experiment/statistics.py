"""Summaries, intervals and rank tests."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Any

import numpy as np

from pso_teach.experiment.table import Table, readable  # noqa: F401 (lessons import them from here)
from pso_teach.machinery import checks
from pso_teach.swarm import Array

Z_95 = NormalDist().inv_cdf(0.975)


def describe(runs: Any, target: float | None) -> dict[str, Any]:
    """One row of a summary, as a dict. `runs` is what `repeat` gives; a `target` adds the success rate.

    >>> from pso_teach import algorithms, problems, repeat
    >>> from pso_teach.experiment.statistics import describe
    >>> runs = repeat(algorithms.pso, problems.sphere(), runs=4, iterations=20, seed=0)
    >>> describe(runs, None)["runs"]
    4
    """
    fun, sign = runs.fun, runs.problem.sign
    # Dividing by a power of 2 is exact, and it keeps the squares of tiny and huge values in range.
    _, exponent = math.frexp(np.abs(fun).max())
    scale = 2.0 ** (exponent - 1)
    scaled = fun / scale
    row: dict[str, Any] = {
        "runs": len(runs),
        "mean": scaled.mean() * scale,
        "sd": scaled.std(ddof=1) * scale if len(runs) > 1 else math.nan,
        "median": np.median(fun),
        "best": sign * np.min(sign * fun),
        "worst": sign * np.max(sign * fun),
        "evaluations": runs.nfev.mean(),
    }
    if target is not None:
        row |= _success_columns(runs, target)
    return row


def _success_columns(runs: Any, target: float) -> dict[str, Any]:
    """The success rate with its interval, and the median cost of the runs that succeed."""
    reached = runs.reached(target)
    low, high = success_interval(int(reached.sum()), len(runs))
    costs = runs.evaluations_to(target)[reached]
    return {
        "success %": 100 * reached.mean(),
        "low %": 100 * low,
        "high %": 100 * high,
        "to target": np.median(costs) if reached.any() else math.nan,
    }


def success_interval(successes: int, runs: int) -> tuple[float, float]:
    """The lowest and highest success rate that fit so many `successes` in so many `runs` (Wilson's 95% interval).

    >>> from pso_teach.experiment.statistics import success_interval
    >>> [round(rate, 2) for rate in success_interval(8, 10)]
    [0.49, 0.94]
    """
    runs = checks.whole("runs", runs, 1)
    successes = checks.whole("successes", successes, 0)
    checks.number("successes", successes, 0, runs)
    # The formula is written out, so that a summary needs no scipy, which the site lacks.
    centre = (successes + Z_95**2 / 2) / (runs + Z_95**2)
    half_width = Z_95 * math.sqrt(successes * (runs - successes) / runs + Z_95**2 / 4) / (runs + Z_95**2)
    low = 0.0 if successes == 0 else centre - half_width
    high = 1.0 if successes == runs else centre + half_width
    return low, high


def rank_test(ours: Array, theirs: Array) -> tuple[float, float]:
    """Mann–Whitney's two-sided p, and the chance that one of ours is lower than one of theirs (a tie counts half).

    `ours` and `theirs` hold the final values of two sets of runs.

    >>> from pso_teach.experiment.statistics import rank_test
    >>> rank_test([1, 2, 3], [4, 5, 6])
    (0.1, 1.0)
    """
    from scipy import stats

    all_values = np.concatenate([ours, theirs])
    if np.all(all_values == ours[0]):  # the test cannot rank values that are all equal
        return 1.0, 0.5
    test = stats.mannwhitneyu(ours, theirs)
    pairs = len(ours) * len(theirs)
    pairs_lost = float(test.statistic)  # those in which ours is the higher
    return float(test.pvalue), 1 - pairs_lost / pairs


def holm(p: Sequence[float] | Array) -> Array:
    """Holm's correction: the p-values in `p`, raised to allow for how many tests were made.

    >>> from pso_teach.experiment.statistics import holm
    >>> holm([0.01, 0.04]).tolist()
    [0.02, 0.04]
    """
    order = np.argsort(p)
    factors = np.arange(len(order), 0, -1)  # of n p-values, the smallest is multiplied by n, the next by n - 1, ...
    multiplied = np.asarray(p)[order] * factors
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(multiplied)  # none may fall below the one before it
    return np.minimum(corrected, 1.0)

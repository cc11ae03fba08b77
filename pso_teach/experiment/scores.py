"""How to tell the better of two runs on one problem, also when runs stop at a target."""

import math
from collections.abc import Sequence

import numpy as np

from pso_teach.experiment.runs import Runs
from pso_teach.swarm import Array


def easiest_target(groups: Sequence[Runs]) -> float | None:
    """The easiest target at which any of the groups stops, or None. Beyond it, their values cannot be compared."""
    sign = groups[0].problem.sign
    targets = [runs[0].terms.target for runs in groups if runs[0].terms.target is not None]
    return max(targets, key=lambda target: sign * target, default=None)


def median_cost(runs: Runs, target: float | None) -> float:
    """The median number of evaluations that it took to reach the target; NaN if there is no target."""
    if target is None:
        return math.nan
    return float(np.median(runs.evaluations_to(target)))


def scores(groups: Sequence[Runs]) -> list[Array]:
    """For each group, a number for each of its runs, which is lower for a better run.

    Without a target, that is the run's final value, with its sign turned when maximising. With a target, it is the
    number of evaluations that the run took to reach it. Runs that fail come after all those, in the order of their
    final values.
    """
    values = [runs.problem.sign * runs.fun for runs in groups]
    target = easiest_target(groups)
    if target is None:
        return values

    sorted_values = np.unique(np.concatenate(values))
    above_every_cost = 1 + max(runs.nfev.max() for runs in groups)
    found = []
    for runs, own_values in zip(groups, values, strict=True):
        cost = runs.evaluations_to(target)  # inf for a run that failed
        score_if_failed = above_every_cost + np.searchsorted(sorted_values, own_values)
        found.append(np.minimum(cost, score_if_failed))
    return found

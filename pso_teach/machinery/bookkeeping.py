"""Counting evaluations and iterations, and keeping the best point."""

import math

from pso_teach.machinery import BEST, EVALUATIONS, ITERATION, NANS, NOT_FINITE, PAUSE, PROGRESS, Machinery
from pso_teach.machinery.points import Array, copy_point


class LostParticle(ValueError):
    """An algorithm has put NaN into a position."""


def counted_value(machinery: Machinery, point: Array) -> float:
    """The objective at a point. It is inf past the budget or a wall, and where the objective is not finite."""
    counts = machinery.counts
    if len(point) != len(machinery.probe):
        raise ValueError("evaluate(swarm, point) needs one point of swarm.dims coordinates, such as swarm.x[i].")
    if counts[EVALUATIONS] >= machinery.schedule.budget:
        return math.inf
    for d in range(len(point)):
        if not machinery.floor[d] <= point[d] <= machinery.ceiling[d]:
            return math.inf
        machinery.probe[d] = point[d]

    value = machinery.objective(machinery.probe, machinery.placement)
    counts[EVALUATIONS] += 1
    if not math.isfinite(value):
        counts[NOT_FINITE] += 1
        counts[NANS] += math.isnan(value)
        copy_point(point, machinery.odd_x)
        return math.inf
    if value < counts[BEST]:
        copy_point(point, machinery.best_x)
        counts[BEST] = value
    return value


def refuse_nan(x: Array) -> None:
    for d in range(len(x)):
        if math.isnan(x[d]):
            raise LostParticle("The algorithm moved a particle to NaN. Look for 0/0, inf - inf or a negative root.")


def next_iteration(machinery: Machinery) -> bool:
    """Note how the last iteration ended. Then begin the next, unless the run is over or has reached its pause."""
    counts = machinery.counts
    t = int(counts[ITERATION])
    if t >= 0:
        machinery.history[0, t], machinery.history[1, t] = counts[BEST], counts[EVALUATIONS]
        if t >= counts[PAUSE] or is_over(machinery):
            return False
    counts[ITERATION], counts[PROGRESS] = t + 1, next_progress(machinery)
    return True


def is_over(machinery: Machinery) -> bool:
    counts, last = machinery.counts, machinery.schedule
    return counts[ITERATION] == last.iterations or counts[EVALUATIONS] >= last.budget or counts[BEST] <= last.target


def next_progress(machinery: Machinery) -> float:
    if machinery.schedule.span:  # this is t/T too, for an algorithm with no extra evaluations
        return min(1.0, machinery.counts[EVALUATIONS] / machinery.schedule.span)
    return (machinery.counts[ITERATION] + 1) / max(1, machinery.schedule.iterations)


def setting_now(machinery: Machinery, k: int) -> float:
    """The algorithm's k-th numeric setting, in this iteration."""
    table, counts = machinery.schedule.table, machinery.counts
    return table[min(int(counts[ITERATION]), len(table)) - 1, k] + machinery.schedule.slope[k] * counts[PROGRESS]


def nothing_found(machinery: Machinery) -> bool:
    return machinery.counts[BEST] == math.inf

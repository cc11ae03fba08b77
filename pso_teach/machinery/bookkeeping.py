"""Counting evaluations and iterations, and keeping the best point."""

import math

import numpy as np

from pso_teach.machinery import (
    BEST,
    EVALUATIONS,
    ITERATION,
    MINUS_INFINITIES,
    NANS,
    OVER_BUDGET,
    PAUSE,
    PROGRESS,
    Machinery,
)
from pso_teach.machinery.points import Array, copy_point


class LostParticle(ValueError):
    """An algorithm has put NaN into a position."""


class BudgetUsedUp(Exception):
    """Ends a run whose algorithm waits in a loop for a value that the budget can no longer pay for."""


def counted_value(machinery: Machinery, point: Array) -> float:
    """The objective at a point. It is inf past the budget or a wall, and where the objective is not finite."""
    counts, probe, floor, ceiling = machinery.counts, machinery.probe, machinery.floor, machinery.ceiling
    dims = len(probe)
    if len(point) != dims:
        raise ValueError("evaluate(swarm, point) needs one point of swarm.dims coordinates, such as swarm.x[i].")
    if counts[EVALUATIONS] >= machinery.schedule.budget:
        counts[OVER_BUDGET] += 1
        if counts[OVER_BUDGET] > 10_000 + 4 * machinery.measured.size:  # more than any one iteration is likely to need
            raise BudgetUsedUp
        return math.inf
    for d in range(dims):
        coordinate = float(point[d])
        if not floor[d] <= coordinate <= ceiling[d]:
            return math.inf
        probe[d] = coordinate

    value = machinery.objective(probe, machinery.placement)
    counts[EVALUATIONS] += 1
    if not math.isfinite(value):
        if math.isnan(value):
            counts[NANS] += 1
        elif value == -math.inf:
            counts[MINUS_INFINITIES] += 1
        copy_point(point, machinery.last_bad_x)
        return math.inf
    if value < counts[BEST]:
        copy_point(point, machinery.best_x)
        counts[BEST] = value
    return value


def is_measured(machinery: Machinery, x: Array, i: int) -> bool:
    """Whether `update_best` has already evaluated particle i at x[i]. It says yes only once for each evaluation."""
    measured = machinery.measured
    if math.isnan(measured[i, 0]):
        return False
    for d in range(len(machinery.probe)):
        if measured[i, d] != x[i, d]:
            return False
    measured[i, 0] = math.nan
    return True


def place_guesses(machinery: Machinery, x: Array) -> None:
    """Put the first particles on the points of `x0`."""
    if machinery.counts[ITERATION] == 0:  # a later scattering means that they had no finite value
        for i in range(len(machinery.schedule.guesses)):
            copy_point(machinery.schedule.guesses[i], x[i])


def refuse_nan(x: Array) -> None:
    for d in range(len(x)):
        if math.isnan(x[d]):
            raise LostParticle("The algorithm moved a particle to NaN. Look for 0/0, inf - inf or a negative root.")


def next_iteration(machinery: Machinery) -> bool:
    """Note how the last iteration ended. Then begin the next, unless the run is over or has reached its pause."""
    counts = machinery.counts
    t = int(counts[ITERATION])
    if t >= 0:
        note_history(machinery)
        if t >= counts[PAUSE] or is_over(machinery):
            return False
    counts[PROGRESS] = np.float64(next_progress(machinery))  # so that 1 / (1 - progress) is inf, also in a list
    counts[ITERATION] = t + 1
    return True


def note_history(machinery: Machinery) -> None:
    """Write down this iteration's best value, and the evaluations so far."""
    t = int(machinery.counts[ITERATION])
    machinery.history[t] = machinery.counts[BEST]
    machinery.spent[t] = machinery.counts[EVALUATIONS]


def is_over(machinery: Machinery) -> bool:
    counts, schedule = machinery.counts, machinery.schedule
    used_up = counts[ITERATION] == schedule.iterations or counts[EVALUATIONS] >= schedule.budget
    return used_up or counts[BEST] <= schedule.target or has_stalled(machinery)


def has_stalled(machinery: Machinery) -> bool:
    """Whether the best value has stood still for `patience` iterations."""
    t = int(machinery.counts[ITERATION])
    patience = machinery.schedule.patience
    if patience == 0 or t < patience or nothing_found(machinery):
        return False
    return machinery.history[t - patience] == machinery.counts[BEST]


def next_progress(machinery: Machinery) -> float:
    """The progress, from 0 to 1, of the iteration that comes next."""
    if machinery.schedule.span:  # this is t/T too, for an algorithm with no extra evaluations
        return min(1.0, machinery.counts[EVALUATIONS] / machinery.schedule.span)
    return (machinery.counts[ITERATION] + 1) / max(1, machinery.schedule.iterations)


def setting_now(machinery: Machinery, k: int) -> float:
    """The algorithm's k-th numeric setting, in this iteration."""
    table, counts = machinery.schedule.table, machinery.counts
    row = min(int(counts[ITERATION]), len(table)) - 1
    return table[row, k] + machinery.schedule.slope[k] * counts[PROGRESS]


def nothing_found(machinery: Machinery) -> bool:
    return machinery.counts[BEST] == math.inf

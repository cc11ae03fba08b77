"""Take a few steps of a student's compiled code in Python too. One step does not magnify rounding."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from pso_teach.engine.plan import Plan
from pso_teach.machinery import EVALUATIONS, PAUSE
from pso_teach.machinery.bookkeeping import note_history
from pso_teach.search import search
from pso_teach.swarm import Array, Swarm, iteration

STEPS_A_CHECK = 10_000  # an interpreted step may cost as much as 300 compiled ones
FEWEST_CHECKS = 4
MOST_CHECKS = 60


class Differs(BaseException):
    """Compiled code is not Python here. It is no Exception, so that a rival cannot swallow it."""


def iterations_to_check(plan: Plan, run_number: int) -> set[int]:
    """The iterations in which this run is checked. The plan's runs take the checks in turn."""
    if run_number >= plan.runs:
        return set()
    count = plan.runs * plan.length // STEPS_A_CHECK
    count = min(MOST_CHECKS, max(FEWEST_CHECKS, count))
    last = max(1, plan.length)
    iterations = set()
    for k in range(run_number, count, plan.runs):
        share = k / (count - 1)
        if k % 2 == 1:  # half of the checks crowd toward the start, since a run may end early
            iterations.add(round(last**share))
        else:
            iterations.add(round(1 + (last - 1) * share))
    return iterations


def copy_of(swarm: Swarm) -> Swarm:
    """A copy of the swarm, which can take the next step in Python.

    The two share what is large or never changes. They share the compiled objective too, since Python might round it
    differently and so break a tie the other way.
    """
    machinery = swarm.machinery
    shared = machinery.objective, machinery.schedule, machinery.history, machinery.spent, machinery.placement
    return copy.deepcopy(swarm, {id(part): part for part in shared})


def compare_steps(plan: Plan, in_python: Swarm, swarm: Swarm) -> None:
    """`swarm` has taken a compiled step. Let its copy take that step in Python, and raise Differs unless they agree."""
    in_python.machinery.counts[PAUSE] = iteration(swarm)
    try:
        search(in_python, plan.checked_move)
    finally:
        note_history(swarm.machinery)  # they share it

    def arrays_of(one: Swarm) -> list[Any]:
        arrays = [one.x, one.v, one.role, one.memory, one.machinery.counts[EVALUATIONS]]
        for kind in in_python.machinery.states:
            arrays += one.machinery.states[kind]
        return arrays

    same_draws = in_python.machinery.rng.bit_generator.state == swarm.machinery.rng.bit_generator.state
    size = _size(in_python.x)
    pairs = zip(arrays_of(in_python), arrays_of(swarm), strict=True)
    if not same_draws or not all(_close(a, b, size) for a, b in pairs):
        raise Differs(f"compiled, {plan.name} moves the swarm differently in iteration {iteration(swarm)}")


def compare_values(plan: Plan, swarm: Swarm, points: Array, objective: Callable[[Array, Array], float]) -> None:
    """Raise Differs unless the compiled `objective` agrees with Python's at these points."""
    problem = plan.problem
    compiled = np.array([objective(x.copy(), problem.placement) for x in points])
    in_python = np.array([problem.cost(x.copy(), problem.placement) for x in points])
    # Near 0, a value is what is left of larger terms, and has their rounding. But a large fine must hide nothing.
    rounding = 1e-9 * min(1.0, _size(swarm.machinery.history[:1]))
    if not np.allclose(in_python, compiled, rtol=1e-6, atol=rounding, equal_nan=True):
        raise Differs(f"compiled, the objective {problem.name!r} gives other values")


def _size(numbers: Any) -> float:
    """The largest finite absolute value."""
    return float(np.max(np.abs(numbers), initial=0.0, where=np.isfinite(numbers)))


def _close(a: Any, b: Any, size: float) -> bool:
    """Equal but for rounding, which is relative to the largest number that a result may have been made from."""
    return np.array_equal(a, b) or np.allclose(a, b, rtol=1e-9, atol=1e-12 * max(size, _size(a)), equal_nan=True)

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


class Differs(BaseException):
    """Compiled code is not Python here. It is no Exception, so that a rival cannot swallow it."""


def iterations_to_check(plan: Plan, place: int) -> set[int]:
    """Run number `place`'s share of the checks. Half of them come early, since a run may end early."""
    count, last = min(60, max(4, plan.runs * plan.length // STEPS_A_CHECK)), max(1, plan.length)
    shares = {k: k / (count - 1) for k in range(place, count, plan.runs)} if place < plan.runs else {}
    return {round(last**share if k % 2 else 1 + (last - 1) * share) for k, share in shares.items()}


def copy_of(swarm: Swarm) -> Swarm:
    """It keeps the compiled objective, since Python's rounding of that could upset a tie."""
    machinery = swarm.machinery
    shared = machinery.objective, machinery.schedule, machinery.history, machinery.spent, machinery.placement
    return copy.deepcopy(swarm, {id(part): part for part in shared})


def compare_steps(plan: Plan, in_python: Swarm, swarm: Swarm) -> None:
    """The swarm has taken a compiled step, and its in_python now takes it in Python."""
    in_python.machinery.counts[PAUSE] = iteration(swarm)
    try:
        search(in_python, plan.first_move)
    finally:
        note_history(swarm.machinery)  # they share it

    def parts(one: Swarm) -> list[Any]:
        states = [part for kind in in_python.machinery.states for part in one.machinery.states[kind]]
        return [one.x, one.v, one.role, one.memory, one.machinery.counts[EVALUATIONS], *states]

    same_draws = in_python.machinery.rng.bit_generator.state == swarm.machinery.rng.bit_generator.state
    size = _size(in_python.x)
    if not same_draws or not all(_close(a, b, size) for a, b in zip(parts(in_python), parts(swarm), strict=True)):
        raise Differs(f"compiled, {plan.name} moves the swarm differently in iteration {iteration(swarm)}")


def compare_values(plan: Plan, swarm: Swarm, points: Array, objective: Callable[[Array, Array], float]) -> None:
    machinery, problem = swarm.machinery, plan.problem
    ours, pythons = ([f(x.copy(), problem.placement) for x in points] for f in (objective, problem.cost))
    if not _close(np.array(pythons), np.array(ours), 1000 * _size(machinery.history[:1]), 1e-6):
        raise Differs(f"compiled, the objective {problem.name!r} gives other values")


def _size(numbers: Any) -> float:
    return float(np.max(np.abs(numbers), initial=0.0, where=np.isfinite(numbers)))


def _close(a: Any, b: Any, size: float, share: float = 1e-9) -> bool:
    """Equal but for rounding, which is relative to the largest number that a result may have been made from."""
    return np.array_equal(a, b) or np.allclose(a, b, share, 1e-12 * max(size, _size(a)), equal_nan=True)

"""Whether a plan runs compiled. Only this folder knows numba, or tells the course's own code from a student's."""

import functools
import importlib
from collections.abc import Callable
from types import ModuleType
from typing import Any

from pso_teach.experiment.compiling.snapshot import NotCompilable, Snapshot, is_shipped
from pso_teach.experiment.engine import Engine
from pso_teach.experiment.plan import Plan
from pso_teach.problems.problem import place
from pso_teach.search import search
from pso_teach.swarm import Array

WORTH_COMPILING = 1.5  # seconds of interpreted work; for shipped code, which waits on disk, a third of that
_spent = 0.0  # seconds of work that this process has asked of shipped code


@functools.cache
def native() -> ModuleType | None:
    """Our numba module, if numba is installed and switched on."""
    try:
        disabled = importlib.import_module("numba").config.DISABLE_JIT
    except ImportError:
        return None
    return None if disabled else importlib.import_module(f"{__name__}.compiler")


def interpreted(plan: Plan) -> Engine:
    ours = is_shipped(plan.problem.function)
    return Engine(search, plan.move, plan.problem.cost, False, ours and is_shipped(plan.tuning.algorithm), ours)


def choose(plan: Plan, *, wait: bool = True, work: float | None = None) -> tuple[Engine, str]:
    """The engine for a plan, and the reason if it is interpreted against our will. `wait=False` never compiles."""
    global _spent
    wish, plain = plan.options.compiled, interpreted(plan)
    if wish is False:
        return plain, ""
    _spent += plan.seconds_interpreted * (plain.exact and wait)  # many short calls add up
    # A student's code may round differently compiled, so its path must not depend on what ran before.
    worthwhile = wish or max(work or plan.seconds_interpreted, 3 * _spent * plain.exact) >= WORTH_COMPILING
    if not worthwhile or not (wait or native.cache_info().currsize):
        return plain, ""
    try:
        move, objective = Snapshot(plan.move), Snapshot(_objective(plan.problem.function))
        if (compiler := native()) is None:
            raise NotCompilable("numba is not installed, or is switched off")
        if not wait and not compiler.is_ready(move, objective):
            return plain, ""
        return compiler.engine(move, objective), ""
    except NotCompilable as reason:
        if wish:
            raise ValueError(
                f"compiled=True, but {plan.name} on {plan.problem.name!r} cannot be compiled: {reason}. "
                "Leave `compiled` out, and it runs interpreted."
            ) from None
        return plain, str(reason)


def _objective(function: Callable[[Array], Any]) -> Callable[[Array, Array], float]:
    def objective(x: Array, placement: Array) -> float:
        return placement[0] * float(function(place(x, placement)))

    return objective

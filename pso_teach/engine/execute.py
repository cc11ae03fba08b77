"""Running so that a student's code means what Python says, and a mistake in it shows at their own line."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pso_teach.engine.compiling import interpreted
from pso_teach.engine.compiling.snapshot import NotPython
from pso_teach.engine.one_run import Engine, Failed, Report, Run
from pso_teach.engine.plan import Plan
from pso_teach.engine.result import Result
from pso_teach.engine.spot_check import Differs, iterations_to_check
from pso_teach.machinery.bookkeeping import LostParticle
from pso_teach.swarm import Swarm

HOW_TO_USE_A_SWARM = (
    "An algorithm takes (swarm, rng), in that order. Change the swarm's arrays in place, as in swarm.x[:] += step. "
    "steer, fly, best_known, evaluate and progress are functions: progress(swarm)."
)


def execute(plan: Plan, engine: Engine, seed: int, report: Report = lambda done: None, run_number: int = 0) -> Result:
    """Make one of a plan's runs.

    If a student's compiled code raises, or differs from Python, the run is made again interpreted.
    Shipped code gets no second try, so that a fault in compiling cannot hide.
    """
    callback = plan.options.callback
    if callback:
        callback = _once_an_iteration(callback)
    try:
        with np.errstate(all="ignore"):
            if engine.is_guarded:
                result = _try_guarded(plan, engine, seed, report, callback, run_number)
                if result is not None:
                    return result
                engine = interpreted(plan)
            return Run(plan, engine, seed, report, callback).finish()
    except AttributeError as error:
        if "can't set attribute" in str(error) or isinstance(error.obj, Swarm | np.random.Generator):
            error.add_note(HOW_TO_USE_A_SWARM)
        raise
    except LostParticle as lost:
        origin = _origin_of_nan(plan, seed, report)
        if origin is None:
            raise
        raise LostParticle(f"{lost} Here: {origin}.").with_traceback(origin.__traceback__) from None


def _try_guarded(
    plan: Plan, engine: Engine, seed: int, report: Report, callback: Any, run_number: int
) -> Result | None:
    """Run a student's compiled code. If it cannot be trusted, note why in the engine, and return None."""
    if engine.differs_from_python:
        return None
    try:
        return Run(plan, engine, seed, report, callback, iterations_to_check(plan, run_number)).finish()
    except Differs as differs:
        engine.fallbacks[str(differs)] = True
    except Failed as failed:
        (error,) = failed.args
        why = str(error) if isinstance(error, NotPython) else f"compiled, it raises {type(error).__name__}"
        engine.fallbacks[why] = False
    return None


def _origin_of_nan(plan: Plan, seed: int, report: Report) -> FloatingPointError | None:
    """Make the run once more, with numpy raising at the algorithm's line that makes a NaN."""
    objective = np.errstate(invalid="ignore")(plan.problem.cost)  # the objective may give NaN
    engine = replace(interpreted(plan), objective=objective)
    try:
        with contextlib.suppress(LostParticle), np.errstate(over="ignore", invalid="raise", divide="ignore"):
            Run(plan, engine, seed, report).finish()
    except FloatingPointError as origin:
        return origin
    return None


def _once_an_iteration(callback: Callable[[Result], Any]) -> Callable[[Result], Any]:
    """Wrap the callback so that it hears of each iteration once, even if the run begins again interpreted."""
    heard = 0

    def listen(result: Result) -> Any:
        nonlocal heard
        if result.nit > heard:
            heard = result.nit
            return callback(result)
        return None

    return listen

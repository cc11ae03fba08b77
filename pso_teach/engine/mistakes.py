"""Running so that a student's code means what Python says, and a mistake in it shows at their own line."""

import contextlib
import functools
import traceback
from collections.abc import Callable
from dataclasses import replace
from types import TracebackType
from typing import Any, ParamSpec, TypeVar

import numpy as np

from pso_teach.engine.compiling import interpreted
from pso_teach.engine.compiling.snapshot import NotPython
from pso_teach.engine.one_run import Engine, Failed, Report, Run
from pso_teach.engine.plan import Plan
from pso_teach.engine.result import Result
from pso_teach.engine.spot_check import Differs, iterations_to_check
from pso_teach.machinery import checks
from pso_teach.machinery.bookkeeping import LostParticle
from pso_teach.swarm import Swarm

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
PLUMBING = ("pso_teach", "joblib", "multiprocessing", "concurrent", "contextlib", "threading", "timeit")
HOW_TO_USE_A_SWARM = (
    "An algorithm takes (swarm, rng), in that order. Change the swarm's arrays in place, as in swarm.x[:] += step. "
    "steer, fly, best_known, evaluate and progress are functions: progress(swarm)."
)


def execute(plan: Plan, engine: Engine, seed: int, report: Report = lambda done: None, place: int = 0) -> Result:
    """Run number `place` of a plan. An exact engine gets no second try, so a fault in compiling cannot hide."""
    callback = plan.options.callback and _once_an_iteration(plan.options.callback)

    def attempt(engine: Engine, callback: Any = callback) -> Result:
        run = Run(plan, engine, seed, report, iterations_to_check(plan, place) if engine.is_guarded else ())
        run.callback = callback
        return run.finish()

    try:
        with np.errstate(all="ignore"):
            if engine.is_guarded and not any(engine.fallbacks.values()):
                try:
                    return attempt(engine)
                except Differs as differs:
                    engine.fallbacks[str(differs)] = True
                except Failed as failed:
                    (error,) = failed.args
                    why = str(error) if isinstance(error, NotPython) else f"compiled, it raises {type(error).__name__}"
                    engine.fallbacks[why] = False
            return attempt(interpreted(plan) if engine.is_guarded else engine)
    except AttributeError as error:
        if "can't set attribute" in str(error) or isinstance(error.obj, Swarm | np.random.Generator):
            error.add_note(HOW_TO_USE_A_SWARM)
        raise
    except LostParticle as lost:
        try:  # once more, to find the line that made the NaN
            cost = np.errstate(invalid="ignore")(plan.problem.cost)
            with contextlib.suppress(LostParticle), np.errstate(over="ignore", invalid="raise", divide="ignore"):
                attempt(replace(interpreted(plan), objective=cost), None)
        except FloatingPointError as origin:
            raise LostParticle(f"{lost} Here: {origin}.").with_traceback(origin.__traceback__) from None
        raise


def _once_an_iteration(callback: Callable[[Result], Any]) -> Callable[[Result], Any]:
    """A run that begins again interpreted does not repeat what the callback has heard."""
    heard = 0

    def listen(result: Result) -> Any:
        nonlocal heard
        if result.nit > heard:
            heard = result.nit
            return callback(result)

    return listen


def short_tracebacks(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Leave our own frames out of a traceback, but for the one that raised."""

    @functools.wraps(function)
    def plainly(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Answer:
        try:
            return function(*arguments, **keywords)
        except (Exception, KeyboardInterrupt) as error:
            short = None
            for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
                ours = str(frame.f_globals.get("__name__")).partition(".")[0] in PLUMBING
                if not ours or (short is None and checks.is_ours(frame.f_code.co_filename)):
                    short = TracebackType(short, frame, frame.f_lasti, line)
            error.__traceback__ = short
            raise

    return plainly

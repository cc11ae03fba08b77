"""Running so that a mistake in a student's code shows at their own line."""

import contextlib

import numpy as np

from pso_teach.experiment.compiling import interpreted
from pso_teach.experiment.engine import Engine, Report, run_once
from pso_teach.experiment.plan import Plan
from pso_teach.experiment.result import Result
from pso_teach.machinery.bookkeeping import LostParticle
from pso_teach.swarm import Swarm

HOW_TO_USE_A_SWARM = (
    "An algorithm takes (swarm, rng), in that order. Change the swarm's arrays in place, as in swarm.x[:] += step. "
    "steer, fly, best_known, evaluate and progress are functions: progress(swarm)."
)


def execute(plan: Plan, engine: Engine, seed: int, report: Report = lambda done: None) -> Result:
    """One run. An exact engine gets no second try, so a fault in the compiled engine cannot hide."""
    try:
        with np.errstate(all="ignore"):
            if engine.compiled and not engine.exact:
                # Python will either raise it again, at the student's own line, or cope where compiled code could not.
                with contextlib.suppress(Exception):
                    return run_once(plan, engine, seed, report)
                engine = interpreted(plan)
            return run_once(plan, engine, seed, report)
    except AttributeError as error:
        if "can't set attribute" in str(error) or isinstance(error.obj, Swarm | np.random.Generator):
            error.add_note(HOW_TO_USE_A_SWARM)
        raise
    except LostParticle as lost:
        try:  # once more, to find the line that made the NaN
            cost = np.errstate(invalid="ignore")(plan.problem.cost)
            with contextlib.suppress(LostParticle), np.errstate(over="ignore", invalid="raise", divide="ignore"):
                run_once(plan, interpreted(plan)._replace(objective=cost), seed, report)
        except FloatingPointError as origin:
            raise LostParticle(f"{lost} Here: {origin}.").with_traceback(origin.__traceback__) from None
        raise

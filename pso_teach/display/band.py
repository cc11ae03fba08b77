"""The band behind an explorer's curve: what the same settings do on other seeds."""

import math

import numpy as np

from pso_teach.display.demo import Demo, State
from pso_teach.display.scene import Scene
from pso_teach.experiment.compiling import choose
from pso_teach.experiment.engine import Report
from pso_teach.experiment.mistakes import execute
from pso_teach.experiment.result import error_of
from pso_teach.experiment.run_and_repeat import seeds_from
from pso_teach.experiment.runs import Runs

SEEDS = 25
SOLVED = 1e-3  # the error that counts as a success, unless `success` gives a value


def band(demo: Demo, state: State, report: Report = lambda done: None) -> Scene:
    """The median and the middle half of the runs that `repeat(..., runs=25, seed=0)` makes."""
    bands, goal = [], ""
    for colour, (label, plan) in enumerate(demo.plans(state, record=False)):
        engine, problem = choose(plan, work=math.inf)[0], plan.problem
        runs = Runs([execute(plan, engine, seed, report) for seed in seeds_from(0, SEEDS)], 0)
        low, median, high = np.quantile(error_of(runs.history, problem), [0.25, 0.5, 0.75], axis=0, method="nearest")
        wins = None
        if demo.success is not None and not state.landscape:
            wins, goal = runs.reached(demo.success).sum(), f"f {'≥' if problem.maximize else '≤'} {demo.success:g}"
        elif problem.optimum is not None:
            wins, goal = (runs.error <= SOLVED).sum(), f"error ≤ {SOLVED:g}"
        rate = None if wins is None else round(100 * wins / SEEDS)
        bands.append({"label": label, "colour": colour, "low": low, "median": median, "high": high, "rate": rate})
    return {"bands": bands, "seeds": SEEDS, "goal": goal}

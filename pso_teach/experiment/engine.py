"""One run: turn the search loop in short bursts, and collect the result."""

import itertools
import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pso_teach.experiment.frames import Frames, Recorder
from pso_teach.experiment.new_swarm import new_swarm
from pso_teach.experiment.plan import Plan
from pso_teach.experiment.result import Result
from pso_teach.machinery import BEST, EVALUATIONS, NANS, NOT_FINITE, PAUSE
from pso_teach.machinery.bookkeeping import is_over, next_progress
from pso_teach.swarm import Array, Swarm, iteration

BURST = 0.05  # seconds; compiled code cannot see Ctrl-C, so it comes back to Python this often
Report = Callable[[float], None]  # hears the share of the run that is done, and may raise to stop it


class Engine(NamedTuple):
    """The three functions of a run, all plain or all compiled. `compiling.choose` gives one."""

    search: Callable[..., None]
    move: Callable[[Swarm], None]
    objective: Callable[[Array, Array], float]
    compiled: bool = False
    exact: bool = False  # it holds no state, cannot hang, and gives the same bits compiled as interpreted
    quick_objective: bool = False  # so much is known of its objective alone, which is also never slow

    def advance(self, swarm: Swarm, until: int) -> bool:
        """Run up to iteration `until`, and say whether the run is over."""
        swarm.machinery.counts[PAUSE] = until
        self.search(swarm, self.move)
        return is_over(swarm.machinery)


def run_once(plan: Plan, engine: Engine, seed: int, report: Report) -> Result:
    calls, problem = itertools.count(), plan.problem

    def reporting(x: Array, placement: Array) -> float:  # even one iteration may be slow enough for a progress bar
        report(min(1.0, next(calls) / plan.evaluations))
        return engine.objective(x, placement)

    quick = engine.compiled or engine.quick_objective or plan.rival
    swarm = new_swarm(plan, engine.objective if quick else reporting, seed)
    counts, history = swarm.machinery.counts, swarm.machinery.history
    try:
        frames = plan.rival.search(swarm, seed, report) if plan.rival else _in_bursts(plan, engine, swarm, report)
    except KeyboardInterrupt as stop:
        if counts[BEST] < math.inf:
            history[:, iteration(swarm)] = counts[BEST], counts[EVALUATIONS]
            stop.result = result = _collect(plan, engine, swarm, seed, None)  # type: ignore[attr-defined]
            stop.add_note(f"The best so far: {result}\nTo keep it: import sys; best = sys.last_value.result")
        raise
    if counts[BEST] == math.inf:
        raise ValueError(
            f"The objective {problem.name!r} was never finite: it returned NaN or inf at all "
            f"{counts[EVALUATIONS]:.0f} points tried, such as {swarm.machinery.odd_x.tolist()}. "
            "Check it and its bounds."
        )
    if engine.compiled and not engine.exact:  # fun must equal problem(x), however the compiled objective rounds
        if counts[NOT_FINITE]:
            problem(swarm.machinery.odd_x)  # compiled maths gives NaN or inf where Python raises
        value = problem.sign * problem(swarm.machinery.best_x)
        if not math.isclose(value, counts[BEST], rel_tol=1e-6, abs_tol=1e-9):
            raise ArithmeticError("The compiled objective disagrees with Python's.")
        history[0] = np.where(history[0] == counts[BEST], value, np.maximum(history[0], value))
        counts[BEST] = value
    return _collect(plan, engine, swarm, seed, frames)


def _in_bursts(plan: Plan, engine: Engine, swarm: Swarm, report: Report) -> Frames | None:
    machinery, over = swarm.machinery, False
    recorder = Recorder(swarm, plan.length + 1) if machinery.recording else None
    burst = 1 + 100_000 // (swarm.particles * swarm.dims**2) if engine.compiled and engine.exact else 1
    while not over:
        if plan.stepwise:
            machinery.schedule.table[0] = plan.tuning.row(float(next_progress(machinery)))
        began = time.perf_counter()
        over = engine.advance(swarm, iteration(swarm) + (1 if recorder or plan.stepwise else burst))
        burst = 1 + min(plan.length, int(burst * min(16, BURST / (time.perf_counter() - began + 1e-9))))
        if recorder:
            recorder.save()
        report(max((iteration(swarm) + 1) / (plan.length + 1), machinery.counts[EVALUATIONS] / plan.schedule.budget))
    return recorder.frames() if recorder else None


def _collect(plan: Plan, engine: Engine, swarm: Swarm, seed: int, frames: Frames | None) -> Result:
    sign, nit, machinery = plan.problem.sign, iteration(swarm), swarm.machinery
    return Result(
        x=machinery.best_x,
        fun=sign * float(machinery.counts[BEST]),
        nfev=int(machinery.counts[EVALUATIONS]),
        nit=nit,
        history=sign * machinery.history[0, : nit + 1],
        nfev_history=machinery.history[1, : nit + 1].astype(np.int64),
        seed=seed,
        problem=plan.problem,
        nans=int(machinery.counts[NANS]),
        frames=frames,
        compiled=engine.compiled,
    )

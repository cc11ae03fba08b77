"""One run: turn the search loop in short bursts, and collect the result."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from pso_teach.engine import spot_check
from pso_teach.engine.frames import Recorder
from pso_teach.engine.new_swarm import new_swarm
from pso_teach.engine.plan import Plan
from pso_teach.engine.result import Result
from pso_teach.machinery import BEST, EVALUATIONS, MINUS_INFINITIES, NANS, PAUSE
from pso_teach.machinery.bookkeeping import NothingLeft, has_stalled, is_over, next_progress, note_history
from pso_teach.swarm import Array, Swarm, iteration

BURST = 0.05  # seconds; compiled code comes back to Python this often, for Ctrl-C and the progress bar
Report = Callable[[float], None]  # hears the share of the run that is done, and may raise to stop it
running = threading.local()  # its `report` is that of this thread's run


@dataclass
class Engine:
    """The three functions of a run, all plain or all compiled. `compiling.choose` gives one."""

    search: Callable[..., None]
    move: Callable[[Swarm], None]
    objective: Callable[[Array, Array], float]
    compiled: bool = False
    shipped: bool = False  # it holds no state, cannot hang, and gives the same bits compiled as interpreted
    shipped_objective: bool = False  # so much is known of its objective alone, which is also never slow
    shipped_move: bool = False  # and of its algorithm alone
    fallbacks: dict[str, bool] = field(default_factory=dict)  # why a run left it, and whether that goes for all runs

    @property
    def is_guarded(self) -> bool:
        return self.compiled and not self.shipped

    def advance(self, swarm: Swarm, until: int) -> None:
        """Run up to iteration `until`, or to the run's end."""
        swarm.machinery.counts[PAUSE] = until
        self.search(swarm, self.move)


class Run:
    """A swarm on its way. `checks` are the iterations in which a guarded engine is compared with Python."""

    def __init__(self, plan: Plan, engine: Engine, seed: int, report: Report, checks: Collection[int] = ()) -> None:
        self.plan, self.engine, self.seed, self.report, self.checks = plan, engine, seed, report, checks
        self.callback, self.stopped, self._calls = plan.options.callback, False, itertools.count()
        objective: Callable[[Array, Array], float]
        if plan.rival and engine.is_guarded:
            objective = self._for_a_rival
        else:
            objective = (
                engine.objective if engine.compiled or engine.shipped_objective or plan.rival else self._reporting
            )
        self.swarm = new_swarm(plan, objective, seed)
        self.machinery = self.swarm.machinery
        self.recorder = Recorder(self.swarm, plan.length + 1) if plan.options.record and not plan.rival else None

    def finish(self) -> Result:
        counts, problem = self.machinery.counts, self.plan.problem
        try:
            running.report = self.report
            if self.plan.rival:
                self.plan.rival.search(self.swarm, self.seed, self.report, self._ask_callback)
            else:
                self._in_bursts()
        except KeyboardInterrupt as stop:
            if counts[BEST] < math.inf:
                note_history(self.machinery)
                stop.result = self._result("It was interrupted.")  # type: ignore[attr-defined]
            raise
        finally:
            del running.report
        if counts[BEST] == math.inf:
            raise ValueError(
                f"The objective {problem.name!r} was never finite: it returned NaN or inf at all "
                f"{counts[EVALUATIONS]:.0f} points tried, such as {self.machinery.last_bad_x.tolist()}. "
                "Check it and its bounds."
            )
        result = self._result(self._why_over(), last=True)
        result.frames = self.recorder.frames(problem.sign) if self.recorder else None
        return result

    def _reporting(self, x: Array, placement: Array) -> float:
        """Even one iteration may be slow enough for a progress bar."""
        self.report(min(1.0, next(self._calls) / self.plan.evaluations))
        return self.engine.objective(x, placement)

    def _for_a_rival(self, x: Array, placement: Array) -> float:
        try:
            if next(self._calls) // self.swarm.particles in self.checks:
                spot_check.compare_values(self.plan, self.swarm, x[None], self.engine.objective)
            return self.engine.objective(x.copy(), placement)
        except Exception as error:
            raise Failed(error) from None

    def _in_bursts(self) -> None:
        plan, swarm, machinery, over = self.plan, self.swarm, self.machinery, False
        burst = 1 + 100_000 // (swarm.particles * swarm.dims**2) if self.engine.compiled and self.engine.shipped else 1
        while not (over or self.stopped):
            if plan.stepwise:
                machinery.schedule.table[0] = plan.tuning.row(float(next_progress(machinery)))
            began, t = time.perf_counter(), iteration(swarm)
            one_by_one = self.recorder or plan.stepwise or self.callback or t + 1 in self.checks
            over = self._advance(t + 1 if one_by_one else min([t + burst, *(k - 1 for k in self.checks if k > t)]))
            if not one_by_one:
                burst = 1 + min(plan.length, int(burst * min(16, BURST / (time.perf_counter() - began + 1e-9))))
            if self.recorder:
                self.recorder.save()
            self._ask_callback()
            spent = machinery.counts[EVALUATIONS] / plan.schedule.budget
            self.report(max((iteration(swarm) + 1) / (plan.length + 1), spent))

    def _advance(self, until: int) -> bool:
        """Run up to iteration `until`, and say whether the run is over."""
        plan, engine, swarm, checked = self.plan, self.engine, self.swarm, until in self.checks
        try:
            in_python = spot_check.copy_of(swarm) if checked and not engine.shipped_move else None
            engine.advance(swarm, until)  # first, as Stop reaches a compiled loop in any thread
            if in_python:
                spot_check.compare_steps(plan, in_python, swarm)
            if checked and not engine.shipped_objective:
                spot_check.compare_values(plan, swarm, swarm.x[:: 1 + swarm.particles // 12], engine.objective)
        except NothingLeft:
            note_history(self.machinery)
        except Exception as error:
            if engine.is_guarded:
                raise Failed(error) from None
            raise
        return is_over(self.machinery)

    def _ask_callback(self) -> bool:
        if self.callback and iteration(self.swarm) > 0 and self.machinery.counts[BEST] < math.inf:
            reply = self.callback(self._result("It is still running."))
            self.stopped = reply is True or reply is np.True_  # not whatever else a one-line function gives back
        return self.stopped

    def _why_over(self) -> str:
        counts, schedule = self.machinery.counts, self.plan.schedule
        if counts[BEST] <= schedule.target:
            return f"It reached target={self.plan.options.target:g}."
        if self.stopped:
            return "The callback stopped it."
        if has_stalled(self.machinery):
            return f"It did not improve in patience={schedule.patience} iterations."
        if counts[EVALUATIONS] >= schedule.budget:
            return f"It used all {schedule.budget:,.0f} evaluations."
        return "The rival ended by itself." if self.plan.rival else f"It made all {schedule.iterations:,} iterations."

    def _result(self, message: str, last: bool = False) -> Result:
        plan, machinery, nit = self.plan, self.machinery, iteration(self.swarm)
        problem, counts = plan.problem, machinery.counts
        history, spent = machinery.history, machinery.spent
        if not last or nit < plan.length:  # a whole run's curves are handed over, since they may be huge
            history, spent = history[: nit + 1].copy(), spent[: nit + 1].copy()
        best = float(counts[BEST])
        if self.engine.compiled and not self.engine.shipped_objective:
            best = self._as_in_python(history)
        history *= problem.sign
        return Result(
            x=problem.as_seen(machinery.best_x),
            fun=problem.sign * best,
            nfev=int(counts[EVALUATIONS]),
            nit=nit,
            history=history,
            nfev_history=spent,
            seed=self.seed,
            problem=problem,
            nans=int(counts[NANS]),
            compiled=self.engine.compiled,
            message=message,
            endless=int(counts[MINUS_INFINITIES]),
            terms=plan.terms,
        )

    def _as_in_python(self, history: Array) -> float:
        """The best value, to the last bit: `fun` must equal `problem(x)`, however the compiled objective rounds."""
        problem, best = self.plan.problem, self.machinery.counts[BEST]
        value = problem.cost(self.machinery.best_x, problem.placement)
        if value != best:
            spot_check.compare_values(self.plan, self.swarm, self.machinery.best_x[None], self.engine.objective)
            history[history == best] = value
            np.maximum(history, value, out=history)
        return value


class Failed(BaseException):
    """`Failed(error)`: a guarded engine raised. Python will raise it too, at the student's own line, or cope."""

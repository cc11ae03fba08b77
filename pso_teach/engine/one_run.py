"""One run: turn the search loop in short bursts, and collect the result."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from pso_teach.engine import rescue, spot_check
from pso_teach.engine.frames import Recorder
from pso_teach.engine.new_swarm import new_swarm
from pso_teach.engine.plan import Plan
from pso_teach.engine.result import Result
from pso_teach.engine.watched_loop import WatchedLoop
from pso_teach.machinery import BEST, EVALUATIONS, ITERATION, MINUS_INFINITIES, NANS, PAUSE
from pso_teach.machinery.bookkeeping import BudgetUsedUp, has_stalled, is_over, next_progress, note_history
from pso_teach.swarm import Array, Swarm, iteration

BURST = 0.05  # seconds; compiled code comes back to Python this often, for Ctrl-C and the progress bar
ENDED_BY_ITSELF = "The loop ended by itself."
BETWEEN_REPORTS = 0.01  # seconds; a report costs as much as an evaluation
OUT_OF_TIME = "It passed seconds="  # how the message of a run that the clock stopped begins
Objective = Callable[[Array, Array], float]  # of a point and the problem's `placement`
Report = Callable[[float], None]  # hears the share of the run that is done, and may raise to stop it
# `running.report` is that of this thread's run. A long compiled loop calls it, through `stand_ins.look_for_stop`.
running = threading.local()


@dataclass(kw_only=True)
class Engine:
    """The three functions of a run, all plain or all compiled. `compiling.choose` gives one.

    Shipped code is the course's own. It holds no state, is never slow, and gives the same bits compiled.
    """

    search: Callable[..., None]
    move: Callable[[Swarm], None]
    objective: Objective
    compiled: bool
    shipped_move: bool
    shipped_objective: bool
    # Each reason why a compiled run was made again in Python. True: it gave other numbers than Python, so no run of
    # this engine is trusted. False: it raised, and only that run was made again.
    fallbacks: dict[str, bool] = field(default_factory=dict)

    @property
    def shipped(self) -> bool:
        return self.shipped_move and self.shipped_objective

    @property
    def is_guarded(self) -> bool:
        """Whether it holds compiled code of a student's, which is compared with Python as it runs."""
        return self.compiled and not self.shipped

    @property
    def differs_from_python(self) -> bool:
        return any(self.fallbacks.values())

    def advance(self, swarm: Swarm, until: int) -> None:
        """Run up to iteration `until`, or to the run's end."""
        swarm.machinery.counts[PAUSE] = until
        self.search(swarm, self.move)


def with_lists(swarm: Swarm) -> Swarm:
    """The swarm with its machinery's small arrays as lists. Python computes with those three times as fast."""
    names = "counts", "placement", "probe", "vmax", "floor", "ceiling"
    lists = {name: getattr(swarm.machinery, name).tolist() for name in names}
    return swarm._replace(machinery=swarm.machinery._replace(**lists))


class Failed(BaseException):
    """`Failed(error)`: a student's compiled code raised.

    `execute` then repeats the run in Python, which either succeeds or raises at the student's own line.
    """


class Run:
    """One swarm, from its start to its result. Call `finish`.

    In the iterations `spot_checks`, a guarded engine is compared with Python.
    """

    def __init__(
        self,
        plan: Plan,
        engine: Engine,
        seed: int,
        report: Report,
        callback: Callable[[Result], object] | None = None,
        spot_checks: Collection[int] = (),
    ) -> None:
        self.plan = plan
        self.engine = engine
        self.seed = seed
        self.report = report
        self.callback = callback
        self.spot_checks = spot_checks
        self.stopped = ""  # why the callback, `seconds` or `stop_after` has ended it
        self._calls = itertools.count()  # of the objective
        self._began = time.perf_counter()
        self._report_at = self._began + BETWEEN_REPORTS

        self.swarm = new_swarm(plan, self._choose_objective(), seed)
        if not engine.compiled:
            self.swarm = with_lists(self.swarm)
        self.machinery = self.swarm.machinery
        self.recorder = None
        if plan.options.record and not plan.rival:
            self.recorder = Recorder(self.swarm, plan.length + 1)

        self._burst_length = 1  # in iterations
        if engine.compiled and engine.shipped:  # its cost is known well enough for a longer first burst
            self._burst_length += 100_000 // (self.swarm.particles * self.swarm.dims**2)

    def finish(self) -> Result:
        """Make the whole run. After an error or a Stop, the best so far goes with the error, as its `result`."""
        counts, problem = self.machinery.counts, self.plan.problem
        outer_report = getattr(running, "report", None)  # an objective may make runs of its own
        try:
            running.report = self.report
            if self.plan.rival:
                self.plan.rival.search(self.swarm, self.seed, self.report, self._should_stop)
            elif self.plan.is_whole_loop:
                WatchedLoop(self.plan, self.swarm, self._report_if_due, self._after_burst).search(self.seed)
            else:
                over = False
                while not (over or self.stopped):
                    self._burst()
                    over = is_over(self.machinery)
                    self._after_burst()
        except (Exception, KeyboardInterrupt) as error:
            self._rescue(error)
            raise
        finally:
            running.report = outer_report

        if counts[BEST] == math.inf:
            raise ValueError(
                f"The objective {problem.name!r} was never finite: it returned NaN or inf at all "
                f"{counts[EVALUATIONS]:.0f} points tried, such as {self.machinery.last_bad_x.tolist()}. "
                "Check it and its bounds."
            )
        result = self._result(self._why_over(), last=True)
        if self.recorder:
            result.frames = self.recorder.frames(problem.sign)
        return result

    def _rescue(self, error: BaseException) -> None:
        """Put the best so far on the error. An error in the first move is a plain mistake, with no work to lose."""
        rescue.detach(error)
        is_stop = isinstance(error, KeyboardInterrupt)
        if self.machinery.counts[BEST] < math.inf and (is_stop or iteration(self.swarm) > 1):
            note_history(self.machinery)
            message = "It was interrupted." if is_stop else f"{type(error).__name__} ended it."
            rescue.attach(error, "The best so far", self._result(message))

    # The objective.

    def _choose_objective(self) -> Objective:
        engine = self.engine
        if self.plan.rival:
            return self._guarded_objective if engine.is_guarded else engine.objective
        if engine.compiled or engine.shipped_objective or self.plan.is_whole_loop:
            return engine.objective
        return self._reporting_objective

    def _reporting_objective(self, x: Array, placement: Array) -> float:
        """A student's objective, which moves the progress bar between calls, since even one iteration may be slow."""
        self._report_if_due()
        return self.engine.objective(x, placement)

    def _guarded_objective(self, x: Array, placement: Array) -> float:
        """A student's compiled objective, with its spot checks. A rival has no bursts in which to make them."""
        t = next(self._calls) // self.swarm.particles
        try:
            if t in self.spot_checks:
                spot_check.compare_values(self.plan, self.swarm, x[None], self.engine.objective)
            return self.engine.objective(x.copy(), placement)
        except Exception as error:
            raise Failed(error) from None

    # The bursts.

    def _burst(self) -> None:
        """Run one iteration, or as many as fit in BURST seconds."""
        plan, engine, swarm = self.plan, self.engine, self.swarm
        if plan.stepwise:
            progress = float(next_progress(self.machinery))
            self.machinery.schedule.table[0] = plan.tuning.row(progress)

        t = iteration(swarm)
        checked = t + 1 in self.spot_checks
        is_timed = plan.options.seconds and not engine.compiled  # one iteration may be far slower than the last
        one_by_one = checked or is_timed or self.recorder or plan.stepwise or self.callback
        if one_by_one:
            until = t + 1
        else:
            before_checks = [k - 1 for k in self.spot_checks if k > t]
            until = min([t + self._burst_length, *before_checks])
            if plan.options.stop_after is not None:
                until = min(until, plan.options.stop_after)

        began = time.perf_counter()
        try:
            if checked:
                self._checked_step()
            else:
                engine.advance(swarm, until)
        except BudgetUsedUp:
            note_history(self.machinery)
        except Exception as error:
            if engine.is_guarded:
                raise Failed(error) from None
            raise

        if not one_by_one:
            seconds = time.perf_counter() - began + 1e-9
            aim = min(BURST, max(0.0, self._seconds_left()))
            growth = min(16, aim / seconds)
            self._burst_length = 1 + min(plan.length, int(self._burst_length * growth))

    def _checked_step(self) -> None:
        """Make one compiled iteration, and compare the student's part of it with Python."""
        plan, engine, swarm = self.plan, self.engine, self.swarm
        in_python = None if engine.shipped_move else spot_check.copy_of(swarm)
        # The compiled step goes first: if it never ends, the stop button can interrupt it, in any thread.
        engine.advance(swarm, iteration(swarm) + 1)
        if in_python:
            spot_check.compare_steps(plan, in_python, swarm)
        if not engine.shipped_objective:
            stride = 1 + swarm.particles // 12  # a dozen points at most
            spot_check.compare_values(plan, swarm, swarm.x[::stride], engine.objective)

    def _after_burst(self) -> bool:
        """Tell the recorder, the callback and the progress bar. Says whether the run must stop."""
        if self.recorder:
            self.recorder.save()
        must_stop = self._should_stop()
        self._report_if_due()
        return must_stop

    def _report_if_due(self) -> None:
        now = time.perf_counter()
        if now >= self._report_at:
            self._report_at = now + BETWEEN_REPORTS
            self.report(self._share_done())

    def _share_done(self) -> float:
        """How near the run is to the first of its limits."""
        plan, options = self.plan, self.plan.options
        evaluations = self.machinery.counts[EVALUATIONS]
        # Within an iteration, only the evaluations show how far it has come.
        iterations = min(iteration(self.swarm) + 1, max(iteration(self.swarm), evaluations / options.particles))
        last = plan.length if options.stop_after is None else min(plan.length, options.stop_after)
        shares = [iterations / (last + 1), evaluations / plan.schedule.budget]
        if options.seconds:
            shares.append(1 - self._seconds_left() / options.seconds)
        return min(1.0, max(shares))

    def _seconds_left(self) -> float:
        return self._began + (self.plan.options.seconds or math.inf) - time.perf_counter()

    def _should_stop(self) -> bool:
        """After an iteration, ask the callback and look at the clock. If the run must stop, `stopped` says why."""
        options, t = self.plan.options, iteration(self.swarm)
        if self._callback_stops():
            self.stopped = "The callback stopped it."
        elif t == options.stop_after and not is_over(self.machinery):
            self.stopped = f"It reached stop_after={t}."
        elif options.seconds and self._seconds_left() <= 0 and not is_over(self.machinery):
            self.stopped = (
                f"{OUT_OF_TIME}{options.seconds:g} in iteration {t:,}. "
                f"To replay it, give seed={self.seed} and stop_after={t} in place of seconds."
            )
        return bool(self.stopped)

    def _callback_stops(self) -> bool:
        """Show the callback the result so far."""
        if not self.callback or iteration(self.swarm) == 0 or self.machinery.counts[BEST] == math.inf:
            return False
        reply = self.callback(self._result("It is still running."))
        return reply is True or reply is np.True_  # not whatever else a one-line function gives back

    # The result.

    def _why_over(self) -> str:
        """The result's `message`."""
        counts, schedule = self.machinery.counts, self.plan.schedule
        if counts[BEST] <= schedule.target:
            return f"It reached target={self.plan.options.target:g}."
        if self.stopped:
            return self.stopped
        if has_stalled(self.machinery):
            return f"It did not improve in patience={schedule.patience} iterations."
        if counts[EVALUATIONS] >= schedule.budget:
            return f"It used all {schedule.budget:,.0f} evaluations."
        if self.plan.rival:
            return "The rival ended by itself."
        if self.plan.is_whole_loop and counts[ITERATION] < schedule.iterations:
            return ENDED_BY_ITSELF
        return f"It made all {schedule.iterations:,} iterations."

    def _result(self, message: str, last: bool = False) -> Result:
        """The result so far, in the problem's own values. With `last`, the run will not go on."""
        plan, machinery = self.plan, self.machinery
        problem, counts = plan.problem, machinery.counts
        nit = iteration(self.swarm)
        history, spent = machinery.history, machinery.spent
        if not last or nit < plan.length:  # a whole run's curves are handed over, since they may be huge
            history = history[: nit + 1].copy()
            spent = spent[: nit + 1].copy()
        best = float(counts[BEST])
        if self.engine.compiled and not self.engine.shipped_objective:
            best = self._best_as_in_python(history)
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
            pbest_is_population=plan.about.pbest == "population",
        )

    def _best_as_in_python(self, history: Array) -> float:
        """Evaluate the best point in Python, and put that value in `history`.

        `fun` must equal `problem(x)` to the last bit, however the compiled objective rounds.
        """
        problem, best_x = self.plan.problem, self.machinery.best_x
        compiled_value = self.machinery.counts[BEST]
        value = problem.cost(best_x, problem.placement)
        if value != compiled_value:
            spot_check.compare_values(self.plan, self.swarm, best_x[None], self.engine.objective)
            history[history == compiled_value] = value
            np.maximum(history, value, out=history)  # no earlier best may be lower than the last
        return value

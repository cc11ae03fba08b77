"""Many runs at once: spread over the cores, with a progress bar and a stop button that works."""

import contextlib
import math
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, TextIO

from pso_teach.experiment.compiling import choose, interpreted
from pso_teach.experiment.engine import Engine
from pso_teach.experiment.mistakes import execute
from pso_teach.experiment.plan import Plan
from pso_teach.experiment.result import Result

LONG = 2.0  # seconds before a progress bar appears
SLOW = 8.0  # seconds of interpreted work that deserve an explanation, and other processes


class _Stopped(BaseException):
    """Ends a worker thread's run after an interrupt or another run's error."""


class Progress:
    """Counts finished work, and shows a bar once the work has proved long. TQDM_DISABLE=1 hides it."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.stopped = total, 0.0, False
        self._began, self._lock = time.monotonic(), threading.Lock()
        self._bar: Any = None

    def add(self, runs: float) -> None:
        with self._lock:
            if self.stopped:
                raise _Stopped
            self.done = min(self.done + runs, self.total)  # tqdm warns of a sum that rounding takes past 100%
            if self._bar is None and time.monotonic() - self._began > LONG:
                from tqdm import tqdm

                shape = "{percentage:3.0f}%|{bar:30}| {remaining} left"
                self._bar = tqdm(total=self.total, initial=self.done, file=_stream(), leave=False, bar_format=shape)
            if self._bar is not None:
                self._bar.update(self.done - self._bar.n)

    def close(self) -> None:
        with self._lock:
            self.stopped = True
            if self._bar is not None:
                self._bar.close()


def _stream() -> TextIO:
    return sys.stdout if "ipykernel" in sys.modules else sys.stderr  # a notebook paints stderr as an error


def run_all(jobs: Sequence[tuple[Plan, Sequence[int]]], workers: int | None) -> list[list[Result]]:
    """Each plan with each of its seeds."""
    engines, reasons = zip(*(choose(plan) for plan, _ in jobs), strict=True)
    for (plan, _), reason in zip(jobs, reasons, strict=True):
        if reason and not plan.rival and plan.seconds_interpreted > SLOW:
            print(f"Running {plan.name} interpreted, which is slow: {reason}.", file=_stream())
            break

    with contextlib.closing(Progress(sum(len(seeds) for _, seeds in jobs))) as progress:
        results = [_spread(*job, engine, workers, progress) for job, engine in zip(jobs, engines, strict=True)]
    for message in _warnings([plan for plan, _ in jobs], results):
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return results


def _warnings(plans: list[Plan], batches: list[list[Result]]) -> Iterator[str]:
    for plan, batch in zip(plans, batches, strict=True):
        if plan.options.compiled and not all(result.compiled for result in batch):
            yield f"compiled=True, but {plan.name} on {plan.problem.name!r} failed compiled, and so ran interpreted."
    results = [result for batch in batches for result in batch]
    if nans := sum(result.nans for result in results):
        total = sum(result.nfev for result in results)
        yield f"The objective returned NaN at {nans} of {total} points. None of them became a best."
    for problem in dict.fromkeys(result.problem for result in results):
        best = min((result.fun for result in results if result.problem is problem), key=lambda f: problem.sign * f)
        if (optimum := problem.optimum) is not None and problem.sign * (optimum - best) > 1e-5 * max(1, abs(optimum)):
            yield f"A run on {problem.name!r} found {best:g}, which beats optimum={optimum:g}. Its error is given as 0."


def _spread(plan: Plan, seeds: Sequence[int], engine: Engine, workers: int | None, progress: Progress) -> list[Result]:
    native = engine.compiled and not plan.rival
    # Uncompiled code of a student's may hold state, which neither a second thread nor a second process can share.
    if workers == 1 or len(seeds) == 1 or not (engine.compiled or engine.quick_objective):
        return _here(plan, engine, seeds, progress)

    import joblib

    backend = type(joblib.parallel.get_active_backend(prefer="threads")[0]).__name__
    worthwhile = plan.seconds_interpreted > SLOW and (engine.compiled or engine.exact or workers)
    if backend == "ThreadingBackend" and not worthwhile:
        return _here(plan, engine, seeds, progress)

    cores = workers or joblib.effective_n_jobs(-1)
    size = math.ceil(len(seeds) / (cores * (25 if native else 8)))
    shares = [seeds[k : k + size] for k in range(0, len(seeds), size)]
    threads = backend == "ThreadingBackend" and native
    parallel = joblib.Parallel(cores, prefer="threads" if threads else "processes", return_as="generator")
    if threads:
        calls = (joblib.delayed(_here)(plan, engine, share, progress) for share in shares)
    else:
        calls = (joblib.delayed(_elsewhere)(plan, engine.compiled, share) for share in shares)
    results: list[Result] = []
    for batch in parallel(calls):
        results += batch
        progress.add(0 if threads else len(batch))
    for result in results:
        result.problem = plan.problem  # not another process's copy
    return results


def _here(plan: Plan, engine: Engine, seeds: Sequence[int], progress: Progress) -> list[Result]:
    reported = 0.0

    def report(share: float) -> None:
        nonlocal reported
        progress.add(max(0.0, share - reported))
        reported = max(share, reported)

    results = []
    for seed in seeds:
        reported = 0.0
        results.append(execute(plan, engine, seed, report))
        report(1.0)
    return results


def _elsewhere(plan: Plan, compiled: bool, seeds: Sequence[int]) -> list[Result]:
    """In another process, which compiles for itself."""
    engine = choose(plan, work=math.inf)[0] if compiled else interpreted(plan)
    return [execute(plan, engine, seed) for seed in seeds]

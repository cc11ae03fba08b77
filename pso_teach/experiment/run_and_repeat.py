"""`run` and `repeat`."""

import os
from typing import Any

import numpy as np

from pso_teach.engine.batch import run_all
from pso_teach.engine.plan import Plan, split_keywords
from pso_teach.engine.result import Result
from pso_teach.engine.tracebacks import short_tracebacks
from pso_teach.experiment.runs import Runs
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem

DEFAULT_RUNS = 30


@short_tracebacks
def run(algorithm: Any, problem: Problem, **keywords: Any) -> Result:
    """Run an algorithm once on a problem.

    A keyword is one of the algorithm's settings (a number, a `(start, end)` pair, or a function of progress from
    0 to 1), or one of these options:

    particles=30
    iterations=None     100, unless `evaluations` is given
    evaluations=None    a budget that is never exceeded
    seed=None           `result.seed` replays the run
    target=None         stop once the best value reaches this
    patience=None       stop after so many iterations in a row without improvement
    seconds=None        stop after the iteration that passes this time, if no other limit comes first
    stop_after=None     stop after this iteration, on the same schedule; it replays a run that `seconds` stopped
    callback=None       a function that gets the result so far after each iteration; True stops the run
    vmax=None           the speed limit: one number, or one for each coordinate
    x0=None             a first guess, or several: where the first particles start
    start_speed=0       the first velocity is uniform in ±start_speed
    start=None          a box to start in
    walls="absorb"      or clamp, reflect, wrap, random, none
    topology="global"   or ring, von_neumann, random, or a list of each particle's neighbours
    record=False        keep every iteration's swarm in `result.frames`
    compiled=None       True compiles your own code as `@fast` does, and insists; False forbids compiling

    The algorithm may also be a whole loop of your own, my_pso(f, low, high, dims, n=30, ..., seed=0), as in lesson 1.

    It gives a result: the best point `x`, its value `fun`, the `history` of the best value, and a
    `message` that says why it stopped.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.pso, problems.sphere().shifted(3), w=0.5, seed=0)
    >>> result.x.round(3).tolist(), result.nfev
    ([3.0, 3.0], 3030)
    """
    plan = Plan(algorithm, problem, keywords)
    job = (plan, [plan.seed])
    (results,) = run_all([job], workers=1)
    return results[0]


@short_tracebacks
def repeat(algorithm: Any, problem: Problem, **keywords: Any) -> Runs:
    """Run an algorithm `runs=30` times, from seeds that `seed` gives, on `workers` cores (default: all).

    The other keywords are those of `run`. The results do not depend on the number of workers. Code of your own that
    is not compiled is spread over the cores only if you give `workers`.

    It gives the runs: `fun` holds each one's best value, and `summary()` their statistics.

    >>> from pso_teach import algorithms, problems, repeat
    >>> runs = repeat(algorithms.pso, problems.sphere(), runs=5, seed=0)
    >>> len(runs.fun), runs.success(0.001)
    (5, 1.0)
    """
    own_keywords, keywords = split_keywords(algorithm, keywords, ("runs", "workers"))
    runs = checks.whole("runs", own_keywords.get("runs", DEFAULT_RUNS), 1)
    plan = Plan(algorithm, problem, keywords, runs)
    workers = workers_from(own_keywords.get("workers"))

    def gather(batches: list[list[Result]]) -> Runs:
        return Runs(batches[0], plan.seed)

    job = (plan, seeds_from(plan.seed, runs))
    batches = run_all([job], workers, gather)  # after an error or a Stop, it uses `gather` to keep the finished runs
    return gather(batches)


def seeds_from(seed: int, runs: int) -> list[int]:
    """Independent seeds. Asking for more leaves the first ones as they were."""
    return np.random.SeedSequence(seed).generate_state(runs).tolist()


def workers_from(workers: Any) -> int | None:
    """The number of workers that the caller asks for, or None to leave it open."""
    if workers == -1:  # all the cores, as in scipy
        return os.cpu_count()
    return None if workers is None else checks.whole("workers", workers, 1)

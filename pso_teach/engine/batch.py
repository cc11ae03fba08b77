"""Many runs at once: spread over the cores, with a progress bar and a stop button that works."""

import contextlib
import itertools
import math
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from pso_teach.engine.compiling import choose
from pso_teach.engine.mistakes import execute
from pso_teach.engine.one_run import Engine
from pso_teach.engine.plan import Plan
from pso_teach.engine.progress import Progress, in_words
from pso_teach.engine.result import Result
from pso_teach.machinery import checks

SLOW = 8.0  # seconds of interpreted work that deserve an explanation, and other processes


class Task(NamedTuple):
    """One run: number `place` of job number `job`."""

    place: int
    job: int
    plan: Plan
    engine: Engine
    seed: int


Batches = list[list[Result]]
Keep = Callable[[Task, Result], None]


def run_all(
    jobs: Sequence[tuple[Plan, Sequence[int]]], workers: int | None, gather: Callable[[Batches], Any] | None = None
) -> Batches:
    """Each plan with each of its seeds. After Ctrl-C, what `gather` makes of the finished runs goes with the error."""
    plans, found = [plan for plan, _ in jobs], [dict[int, Result]() for _ in jobs]
    for message in dict.fromkeys(message for plan in plans for message in plan.warnings):
        checks.warn(message)

    def keep(task: Task, result: Result) -> None:
        result.problem = task.plan.problem  # not another process's copy
        found[task.job][task.place] = result

    def finished() -> Batches:
        return [[result for _, result in sorted(batch.items())] for batch in found]

    engines: Sequence[Engine] = ()
    try:
        with contextlib.closing(Progress(sum(len(seeds) for _, seeds in jobs))) as progress:
            engines, reasons = zip(*(choose(plan, waiting=progress.compiling) for plan in plans), strict=True)
            _explain(plans, reasons, progress)
            _work(_lanes(jobs, engines), sum(plan.seconds_interpreted for plan in plans), workers, progress, keep)
            _explain(plans, [next(iter(engine.fallbacks), "") for engine in engines], progress, after=engines)
            if again := _drop_doubted(jobs, engines, found):
                _work([again], 0, 1, progress, keep)
    except KeyboardInterrupt as stop:
        _drop_doubted(jobs, engines, found)
        if gather and any(found):
            stop.result = gather(finished())  # type: ignore[attr-defined]
        if hasattr(stop, "result"):
            what = "The finished runs" if gather and any(found) else "The best so far"
            stop.add_note(f"{what}: {stop.result}\nTo keep that: import sys; kept = sys.last_value.result")
        raise
    for message in _warnings(plans, batches := finished()):
        checks.warn(message, RuntimeWarning)
    return batches


def _explain(plans: list[Plan], reasons: Sequence[str], progress: Progress, after: Sequence[Engine] = ()) -> None:
    """Say once why work is interpreted, if it is long, or if compiled code was caught out."""
    slow = [(plan, reason) for plan, reason in zip(plans, reasons, strict=True) if reason and not plan.rival]
    caught = [
        (plan, why) for plan, engine in zip(plans, after, strict=False) for why, k in engine.fallbacks.items() if k
    ]
    seconds = sum(plan.seconds_interpreted for plan, _ in slow)
    if after and (caught or seconds > SLOW):
        plan, reason = (caught or slow)[0]
        progress.say(f"Ran {plan.name} interpreted, for Python's own answer: {reason}.")
    elif seconds > SLOW:
        plan, reason = slow[0]
        first, _, advice = reason.partition("\n")
        progress.say(f"Running {plan.name} interpreted, which takes {in_words(seconds)} or so: {first}.\n{advice}")


def _drop_doubted(jobs: Sequence[Any], engines: Sequence[Engine], found: list[dict[int, Result]]) -> list[Task]:
    """Once one run has differed from Python, none of the same job's compiled runs is trusted."""
    return [
        Task(place, job, jobs[job][0], engine, found[job].pop(place).seed)
        for job, engine in enumerate(engines)
        if any(engine.fallbacks.values())
        for place, result in sorted(found[job].items())
        if result.compiled
    ]


def _work(lanes: list[list[Task]], seconds: float, workers: int | None, progress: Progress, keep: Keep) -> None:
    progress.divide([len(lane) for lane in lanes])
    samples = [_sample(lane, workers) * (len(lanes) > 1 and seconds > SLOW) for lane in lanes]
    for timing in True, False:
        for k, (lane, sample) in enumerate(zip(lanes, samples, strict=True)):
            if tasks := lane[:sample] if timing else lane[sample:]:
                progress.turn_to(k)
                _spread(tasks, workers, progress, keep)


def _lanes(jobs: Sequence[tuple[Plan, Sequence[int]]], engines: Sequence[Engine]) -> list[list[Task]]:
    """A lane for each job, but one for all that are wholly compiled.

    Those take turns in it, which keeps the cores busy and the pace even.
    """
    lanes: dict[int | None, list[Task]] = {}
    for job, ((plan, seeds), engine) in enumerate(zip(jobs, engines, strict=True)):
        lane = lanes.setdefault(None if engine.compiled and not (plan.rival or plan.options.callback) else job, [])
        lane += [Task(place, job, plan, engine, seed) for place, seed in enumerate(seeds)]
    return [sorted(lane, key=lambda task: task.place / len(jobs[task.job][1])) for lane in lanes.values()]


def _sample(lane: list[Task], workers: int | None) -> int:
    """How many of a lane's runs to make first, so that the bar knows its cost. Code with state keeps its order."""
    if not (lane[0].engine.compiled or lane[0].engine.shipped) or lane[0].plan.options.callback:
        return 0
    return max(workers or os.cpu_count() or 1, sum(task.place == 0 for task in lane), len(lane) // 20)


def _warnings(plans: list[Plan], batches: Batches) -> Iterator[str]:
    for plan, batch in zip(plans, batches, strict=True):
        if plan.options.compiled and not all(result.compiled for result in batch):
            yield f"compiled=True, but {plan.name} on {plan.problem.name!r} failed compiled, and so ran interpreted."
    results = [result for batch in batches for result in batch]
    yield from bad_value_warnings(results)
    for problem in dict.fromkeys(result.problem for result in results):
        best = min((result.fun for result in results if result.problem is problem), key=lambda f: problem.sign * f)
        if (optimum := problem.optimum) is not None and problem.sign * (optimum - best) > 1e-5 * max(1, abs(optimum)):
            yield f"A run on {problem.name!r} found {best:g}, which beats optimum={optimum:g}. Its error is given as 0."


def bad_value_warnings(results: list[Result]) -> Iterator[str]:
    total = sum(result.nfev for result in results)
    if nans := sum(result.nans for result in results):
        yield f"The objective returned NaN at {nans} of {total} points. None of them became a best."
    if endless := [result for result in results if result.endless]:
        yield (
            f"The objective returned {-endless[0].problem.sign * math.inf} at {sum(r.endless for r in endless)} of "
            f"{total} points. None of them became a best, though they beat every number. Keep it finite: "
            "for example, minimise the error in place of maximising 1 / error."
        )


def _spread(tasks: list[Task], workers: int | None, progress: Progress, keep: Keep) -> None:
    plan, engine = tasks[0].plan, tasks[0].engine
    # A student's uncompiled code may write to files, which nothing here can see. So it leaves only when asked to.
    if workers == 1 or len(tasks) == 1 or not (workers or engine.compiled or engine.shipped_objective):
        return _here(tasks, progress, keep)
    if plan.options.callback or (plan.options.record and not engine.compiled and not engine.shipped):
        if workers:
            progress.say(f"Using one worker, not {workers}: a callback, or a record of your own code, stays here.")
        return _here(tasks, progress, keep)

    import joblib

    local = type(joblib.parallel.get_active_backend(prefer="threads")[0]).__name__ == "ThreadingBackend"
    long = sum({task.job: task.plan.seconds_interpreted for task in tasks}.values()) > SLOW
    if (
        local
        and not (long and (engine.compiled or engine.shipped))
        and not (workers and (plan.rival or not engine.shipped))
    ):
        return _here(tasks, progress, keep)
    cores = workers or joblib.effective_n_jobs(-1)
    if local and engine.compiled and not plan.rival:
        shares = _shares(tasks, cores * 50)
        joblib.Parallel(cores, prefer="threads")(joblib.delayed(_here)(share, progress, keep) for share in shares)
    else:
        _elsewhere(tasks, cores, progress, keep)


def _shares(tasks: list[Task], count: int) -> list[list[Task]]:
    size = math.ceil(len(tasks) / count)
    return [tasks[k : k + size] for k in range(0, len(tasks), size)]


def _here(tasks: list[Task], progress: Progress, keep: Keep) -> None:
    reported = 0.0

    def report(share: float) -> None:
        nonlocal reported
        progress.add(max(0.0, share - reported))
        reported = max(share, reported)

    for task in tasks:
        reported = 0.0
        keep(task, execute(task.plan, task.engine, task.seed, report, task.place))
        report(1.0)


def _elsewhere(tasks: list[Task], cores: int, progress: Progress, keep: Keep) -> None:
    """In other processes. The first run that they cannot be trusted with, and all after it, are made here."""
    import joblib

    from pso_teach.engine.workers import StayHere, pack, verify, work

    tasks, count = sorted(tasks, key=lambda task: task.job), 0
    jobs = [list(job) for _, job in itertools.groupby(tasks, lambda task: task.job)]
    shares = [share for job in jobs for share in _shares(job, cores * (8 if job[0].engine.shipped else 100))]
    try:
        parcels = {job[0].job: pack(job[0].plan) for job in jobs}
        calls = [
            joblib.delayed(work)(parcels[share[0].job], [(t.place, t.seed) for t in share], share[0].engine.compiled)
            for share in shares
        ]
        with _unfinished(joblib.Parallel(cores, prefer="processes", return_as="generator")(calls)) as replies:
            for share, reply in zip(shares, replies, strict=True):
                if isinstance(reply, str):
                    raise StayHere(reply)
                for task, (result, printed, fallbacks) in zip(share, reply, strict=True):
                    if not task.engine.shipped_objective:
                        verify(task.plan, result)
                    print(printed, end="")
                    task.engine.fallbacks |= fallbacks
                    keep(task, result)
                    count += 1
                    progress.add(1)
    except StayHere as reason:
        progress.say(f"Using one worker, not {cores}: {reason}.")
    _here(tasks[count:], progress, keep)


@contextlib.contextmanager
def _unfinished(replies: Any) -> Iterator[Any]:
    """Ends the workers, without joblib's warning that some of their results go unused."""
    try:
        yield replies
    except BaseException as error:
        with contextlib.suppress(type(error)):
            replies.throw(type(error)())
        raise

"""Many runs at once: spread over the cores, with a progress bar and a stop button that works."""

import contextlib
import functools
import itertools
import math
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from pso_teach.engine import forecast, rescue
from pso_teach.engine.compiling import advice_on_marking, choose, waits_for_a_mark
from pso_teach.engine.execute import execute
from pso_teach.engine.one_run import Engine
from pso_teach.engine.plan import Plan
from pso_teach.engine.progress import Progress, in_words
from pso_teach.engine.result import Result
from pso_teach.engine.result_warnings import warnings_about
from pso_teach.engine.tracebacks import short_tracebacks
from pso_teach.machinery import checks


class Task(NamedTuple):
    """One run to make."""

    run_number: int  # among the runs of its job, from 0
    job_number: int
    plan: Plan
    engine: Engine
    seed: int


Job = tuple[Plan, Sequence[int]]  # a plan, and a seed for each of its runs
Batches = list[list[Result]]  # the results of each job


class Finished:
    """The results so far. They arrive in any order."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self.by_job: list[dict[int, Result]] = [{} for _ in jobs]

    def keep(self, task: Task, result: Result) -> None:
        result.problem = task.plan.problem  # not another process's copy
        self.by_job[task.job_number][task.run_number] = result

    def in_order(self) -> Batches:
        batches = []
        for by_run_number in self.by_job:
            batches.append([by_run_number[run_number] for run_number in sorted(by_run_number)])
        return batches

    def drop_untrusted(self, plans: list[Plan], engines: list[Engine]) -> list[Task]:
        """Drop a job's compiled runs if one of them has differed from Python. Returns the tasks to do again."""
        again = []
        for job_number, engine in enumerate(engines):
            if not engine.differs_from_python:
                continue
            for run_number, result in sorted(self.by_job[job_number].items()):
                if result.compiled:
                    del self.by_job[job_number][run_number]
                    again.append(Task(run_number, job_number, plans[job_number], engine, result.seed))
        return again


Runner = Callable[[list[Task], Progress, Finished], None]
GATES: list[Callable[[list[Plan]], None]] = []  # each may refuse a batch by raising; the site adds one


@short_tracebacks
def run_all(jobs: Sequence[Job], workers: int | None, gather: Callable[[Batches], Any] | None = None) -> Batches:
    """Run each plan with each of its seeds.

    After an error or a Stop, what `gather` makes of the finished runs goes with the error, as its `result`.
    """
    plans = [plan for plan, _ in jobs]
    for gate in GATES:
        gate(plans)
    for message in dict.fromkeys(message for plan in plans for message in plan.warnings):
        checks.warn(message)

    finished = Finished(jobs)
    engines: list[Engine] = []
    total = sum(len(seeds) for _, seeds in jobs)
    try:
        with contextlib.closing(Progress(total)) as progress:
            choices = [choose(plan, waiting=progress.compiling) for plan in plans]
            engines = [engine for engine, _ in choices]
            reasons = [reason for _, reason in choices]
            lanes = _lanes(jobs, engines)
            progress.divide([len(lane) for lane in lanes], _forecast(lanes, reasons))
            for lane_number, tasks in _rounds(lanes, plans, workers):
                progress.turn_to(lane_number)
                runner = _choose_runner(tasks, workers, progress)
                runner(tasks, progress, finished)

            _explain_fallbacks(plans, engines, progress)
            again = finished.drop_untrusted(plans, engines)
            if again:
                progress.divide([len(again)])
                progress.turn_to(0)
                run_here(again, progress, finished)
    except (Exception, KeyboardInterrupt) as error:
        finished.drop_untrusted(plans, engines)
        batches = finished.in_order()
        if gather and any(batches):
            rescue.attach(error, "The finished runs", gather(batches))
        elif total > 1 and not gather:  # one run of an audit is of no use
            rescue.detach(error)
        raise

    batches = finished.in_order()
    for message in warnings_about(plans, batches):
        checks.warn(message, RuntimeWarning)
    return batches


# Why it runs in Python.


def _forecast(lanes: list[list[Task]], reasons: list[str]) -> forecast.Forecast | None:
    """The forecast for the lanes that compiling would speed up. `reasons` says why each job could not be compiled."""
    guesses = []
    unmarked = []
    refused = []
    for task, *_ in lanes:  # a lane that is not compiled has one job
        plan, reason = task.plan, reasons[task.job_number]
        is_slowed = not plan.rival and (reason or waits_for_a_mark(plan))  # a rival's own loop is never compiled
        guesses.append(plan.seconds_interpreted if is_slowed else 0.0)
        if is_slowed and reason:
            refused.append((plan, reason))
        elif is_slowed:
            unmarked.append(plan)

    def explain(seconds: float) -> str:
        opening = f"This will take about {in_words(seconds)} in Python."
        if unmarked:
            return f"{opening} {advice_on_marking(unmarked)}"
        plan, reason = refused[0]
        why, _, advice = reason.partition("\n")
        return f"{opening} {plan.name} on {plan.problem.name!r} cannot be compiled: {why}.\n{advice}"

    return forecast.Forecast(guesses, explain) if any(guesses) else None


def _explain_fallbacks(plans: list[Plan], engines: list[Engine], progress: Progress) -> None:
    """Say once why compiled runs were made again in Python: if they differed from it, or if that took long."""
    differed = []
    fell_back = []
    for plan, engine in zip(plans, engines, strict=True):
        for reason, for_all_runs in engine.fallbacks.items():
            if for_all_runs:
                differed.append((plan, reason))
        if engine.fallbacks and not plan.rival:
            first_reason = next(iter(engine.fallbacks))
            fell_back.append((plan, first_reason))

    seconds = sum(plan.seconds_interpreted for plan, _ in fell_back)
    if differed:
        plan, reason = differed[0]
    elif seconds > forecast.SLOW:
        plan, reason = fell_back[0]
    else:
        return
    progress.say(f"Ran {plan.name} interpreted, for Python's own answer: {reason}.")


# In which order.


def _lanes(jobs: Sequence[Job], engines: list[Engine]) -> list[list[Task]]:
    """Sort the runs into lanes: lists whose speed the progress bar measures separately.

    Each job has its own lane, but all that are wholly compiled share one. They take turns in it, which keeps
    the cores busy and the pace even.
    """
    lanes: dict[int | str, list[Task]] = {}
    for job_number, (plan, seeds) in enumerate(jobs):
        engine = engines[job_number]
        wholly_compiled = engine.compiled and not plan.rival and not plan.options.callback
        lane = lanes.setdefault("compiled" if wholly_compiled else job_number, [])
        for run_number, seed in enumerate(seeds):
            lane.append(Task(run_number, job_number, plan, engine, seed))

    def share_of_its_job(task: Task) -> float:
        _, seeds = jobs[task.job_number]
        return task.run_number / len(seeds)

    return [sorted(lane, key=share_of_its_job) for lane in lanes.values()]


def _rounds(lanes: list[list[Task]], plans: list[Plan], workers: int | None) -> list[tuple[int, list[Task]]]:
    """The tasks in groups, each with its lane's number.

    Long work begins with a sample of every lane, so that the progress bar soon knows the time left.
    """
    is_long = sum(plan.seconds_interpreted for plan in plans) > forecast.SLOW
    samples = []
    remainders = []
    for number, lane in enumerate(lanes):
        size = _sample_size(lane, workers) if is_long and len(lanes) > 1 else 0
        samples.append((number, lane[:size]))
        remainders.append((number, lane[size:]))
    return [(number, tasks) for number, tasks in samples + remainders if tasks]


def _sample_size(lane: list[Task], workers: int | None) -> int:
    """How many of a lane's runs to make first. Code that may hold state gets no sample, and so keeps its order."""
    first = lane[0]
    has_no_state = first.engine.compiled or first.engine.shipped
    if not has_no_state or first.plan.options.callback:
        return 0
    cores = workers or os.cpu_count() or 1
    jobs_in_lane = sum(1 for task in lane if task.run_number == 0)
    return max(cores, jobs_in_lane, len(lane) // 20)


# Where.


def _choose_runner(tasks: list[Task], workers: int | None, progress: Progress) -> Runner:
    """Whether these tasks of one lane run here, in threads, or in other processes."""
    plan, engine = tasks[0].plan, tasks[0].engine
    if workers == 1 or len(tasks) == 1:
        return run_here
    # A student's uncompiled code may write to files, which nothing here can see.
    # So it runs in other processes only if the user gives `workers`.
    if not (workers or engine.compiled or engine.shipped_objective):
        return run_here
    has_no_state = engine.compiled or engine.shipped
    if plan.options.callback or (plan.options.record and not has_no_state):
        if workers:
            progress.say(f"Using one worker, not {workers}: a callback, or a record of your own code, stays here.")
        return run_here

    import joblib  # slow to load

    backend, _ = joblib.parallel.get_active_backend(prefer="threads")
    on_this_computer = type(backend).__name__ == "ThreadingBackend"  # the user has not chosen a cluster
    seconds_by_job = {task.job_number: task.plan.seconds_interpreted for task in tasks}
    worth_spreading = has_no_state and sum(seconds_by_job.values()) > forecast.SLOW
    asked_to_spread = workers and (plan.rival or not engine.shipped)  # we cannot guess how slow such code is
    if on_this_computer and not (worth_spreading or asked_to_spread):
        return run_here

    cores = workers or joblib.effective_n_jobs(-1)
    if on_this_computer and engine.compiled and not plan.rival:
        return functools.partial(run_in_threads, cores=cores)
    return functools.partial(run_in_processes, cores=cores)


def run_here(tasks: list[Task], progress: Progress, finished: Finished) -> None:
    """Make the runs one after another, in this thread."""
    reported = 0.0  # the share of the present run that the bar has counted

    def report(share: float) -> None:
        nonlocal reported
        progress.add(max(0.0, share - reported))
        reported = max(share, reported)

    for task in tasks:
        reported = 0.0
        result = execute(task.plan, task.engine, task.seed, report, task.run_number)
        finished.keep(task, result)
        report(1.0)


def run_in_threads(tasks: list[Task], progress: Progress, finished: Finished, cores: int) -> None:
    """Make the runs in threads. Only compiled code gains, since Python runs one thread at a time."""
    import joblib

    calls = [joblib.delayed(run_here)(chunk, progress, finished) for chunk in _chunks(tasks, cores * 50)]
    joblib.Parallel(cores, prefer="threads")(calls)


def run_in_processes(tasks: list[Task], progress: Progress, finished: Finished, cores: int) -> None:
    """Make the runs in other processes. If one fails there, or cannot be verified, it and all later ones run here."""
    import joblib

    from pso_teach.engine import workers

    tasks = sorted(tasks, key=lambda task: task.job_number)
    count = 0  # of the tasks that are done
    try:
        chunks = []
        calls = []
        for _, group in itertools.groupby(tasks, key=lambda task: task.job_number):
            tasks_of_job = list(group)
            plan, engine = tasks_of_job[0].plan, tasks_of_job[0].engine
            parcel = workers.pack(plan)
            chunks_a_core = 8 if engine.shipped else 100  # a student's code may be slow, and the bar should move
            for chunk in _chunks(tasks_of_job, cores * chunks_a_core):
                runs = [(task.run_number, task.seed) for task in chunk]
                chunks.append(chunk)
                calls.append(joblib.delayed(workers.work)(parcel, runs, engine.compiled))

        replies = joblib.Parallel(cores, prefer="processes", return_as="generator")(calls)
        with _stopping_on_error(replies):
            for chunk, reply in zip(chunks, replies, strict=True):
                if isinstance(reply, str):
                    raise workers.StayHere(reply)
                for task, done in zip(chunk, reply, strict=True):
                    if not task.engine.shipped_objective:
                        workers.verify(task.plan, done.result)
                    print(done.printed, end="")
                    task.engine.fallbacks |= done.fallbacks
                    finished.keep(task, done.result)
                    count += 1
                    progress.add(1)
    except workers.StayHere as reason:
        progress.say(f"Using one worker, not {cores}: {reason}.")
    run_here(tasks[count:], progress, finished)


def _chunks(tasks: list[Task], count: int) -> list[list[Task]]:
    """The tasks in order, cut into at most `count` lists."""
    size = math.ceil(len(tasks) / count)
    return [tasks[k : k + size] for k in range(0, len(tasks), size)]


@contextlib.contextmanager
def _stopping_on_error(replies: Any) -> Iterator[None]:
    """End the workers if the block raises, without joblib's warning that some of their results go unused."""
    try:
        yield
    except BaseException as error:
        with contextlib.suppress(type(error)):
            replies.throw(type(error)())
        raise

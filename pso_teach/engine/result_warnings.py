"""What a user should be told about finished runs."""

import itertools
import math
from collections.abc import Iterator

from pso_teach.engine.one_run import ENDED_BY_ITSELF, OUT_OF_TIME
from pso_teach.engine.plan import Plan
from pso_teach.engine.result import Result

NEARLY = 0.95  # the share of a limit that counts as all of it


def warnings_about(plans: list[Plan], batches: list[list[Result]]) -> Iterator[str]:
    """Every message for one call. `batches` holds the results of each plan."""
    results = list(itertools.chain.from_iterable(batches))
    yield from engine_warnings(plans, batches)
    yield from clock_warnings(plans, batches)
    yield from short_loop_warnings(plans, batches)
    yield from bad_value_warnings(results)
    yield from optimum_warnings(results)


def clock_warnings(plans: list[Plan], batches: list[list[Result]]) -> Iterator[str]:
    """A message if `seconds` stopped code in Python, in a race with compiled code."""
    compiled = []
    out_of_time = []
    for plan, batch in zip(plans, batches, strict=True):
        for result in batch:
            if result.compiled and not plan.rival:  # a rival's own loop is never compiled
                compiled.append(plan)
            elif result.message.startswith(OUT_OF_TIME):
                out_of_time.append(plan)
    for slow, quick in itertools.product(dict.fromkeys(out_of_time), dict.fromkeys(compiled)):
        if slow.problem is quick.problem:
            yield (
                f"{slow.name} ran out of seconds in Python, while {quick.name} was compiled and so got further in the "
                "same time. For a race of methods, give compiled=False, or count evaluations."
            )
            return


def engine_warnings(plans: list[Plan], batches: list[list[Result]]) -> Iterator[str]:
    """A message for each plan that insisted on compiled code, and did not get it."""
    for plan, batch in zip(plans, batches, strict=True):
        if plan.options.compiled and not all(result.compiled for result in batch):
            yield f"compiled=True, but {plan.name} on {plan.problem.name!r} failed compiled, and so ran interpreted."


def short_loop_warnings(plans: list[Plan], batches: list[list[Result]]) -> Iterator[str]:
    """A message if a whole loop always ended well before its limit, since a contest is then unfair to it."""
    for plan, batch in zip(plans, batches, strict=True):
        if not batch or any(result.message != ENDED_BY_ITSELF for result in batch):
            continue
        evaluations, iterations, _ = plan.terms
        longest = max(batch, key=lambda result: result.nfev)
        is_far_from_budget = evaluations is None or longest.nfev < NEARLY * evaluations
        is_far_from_last_iteration = iterations is None or longest.nit + 1 < NEARLY * iterations
        if (evaluations or iterations) and is_far_from_budget and is_far_from_last_iteration:
            yield (
                f"{plan.name} ended by itself after {longest.nit:,} iterations and {longest.nfev:,} evaluations, "
                "fewer than it was allowed. To let it go on, give it a parameter `iterations=100` for its loop."
            )
            return


def bad_value_warnings(results: list[Result]) -> Iterator[str]:
    """A message if the objective gave NaN, and one if it gave a value that is infinitely good."""
    total = sum(result.nfev for result in results)
    nans = sum(result.nans for result in results)
    if nans:
        yield f"The objective returned NaN at {nans} of {total} points. None of them became a best."

    affected = [result for result in results if result.endless]
    if affected:
        infinity = -affected[0].problem.sign * math.inf
        count = sum(result.endless for result in affected)
        yield (
            f"The objective returned {infinity} at {count} of {total} points. "
            "None of them became a best, though they beat every number. Keep it finite: "
            "for example, minimise the error in place of maximising 1 / error."
        )


def optimum_warnings(results: list[Result]) -> Iterator[str]:
    """A message for each problem on which a run beat the stated optimum, by more than rounding."""
    for problem in dict.fromkeys(result.problem for result in results):
        optimum = problem.optimum
        if optimum is None:
            continue
        own = [result for result in results if result.problem is problem]
        values = [result.fun for result in own]
        best = max(values) if problem.maximize else min(values)
        lead = problem.sign * (optimum - best)
        scale = min(1, abs(own[0].history[0] - optimum))  # the problem's units may be tiny
        if lead > 1e-5 * max(scale, abs(optimum)):
            yield f"A run on {problem.name!r} found {best:g}, which beats optimum={optimum:g}. Its error is given as 0."

"""The warnings of `a | b`: what makes it unfair to put two contests into one table."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pso_teach.experiment.runs import Runs
from pso_teach.problems.problem import Problem, not_saved

# A point of the box that is special to no function: its first and last coordinate, as shares of the box's width.
TEST_POINT = 0.29, 0.83


def faults_of_joining(problem: str, left: Mapping[str, Runs], right: Mapping[str, Runs]) -> Iterator[str]:
    """A sentence for each fault. `left` and `right` are the two contests' runs on the problem, by algorithm."""
    left_runs = next(iter(left.values()))
    right_runs = next(iter(right.values()))

    if not (_could_be_on(left_runs, right_runs.problem) and _could_be_on(right_runs, left_runs.problem)):
        yield f"The two contests have different problems called {problem!r}. Give each its own, with .named('...')."

    left_budgets = {_budget(runs) for runs in left.values()}
    right_budgets = {_budget(runs) for runs in right.values()}
    if left_budgets.isdisjoint(right_budgets):
        yield (
            f"On {problem!r}, one contest had {_budget(left_runs)} and the other {_budget(right_runs)}. "
            "Give both the same budget."
        )

    for algorithm in left:
        if algorithm in right and not np.array_equal(left[algorithm].fun, right[algorithm].fun):
            yield f"Both contests have {algorithm!r} on {problem!r}, and only the second's runs are kept. Rename one."


def _budget(runs: Runs) -> str:
    """The limits of the runs in words, such as "3,000 evaluations or 50 iterations"."""
    terms = runs[0].terms
    limits = []
    if terms.evaluations is not None:
        limits.append(f"{terms.evaluations:,} evaluations")
    if terms.iterations is not None:
        limits.append(f"{terms.iterations:,} iterations")
    return " or ".join(limits)


def _could_be_on(runs: Runs, problem: Problem) -> bool:
    """Whether these runs could have been made on the problem."""
    own = runs.problem
    if not _facts_agree(own, problem):
        return False
    if problem.function is not_saved:  # it came from a file, so there is no function to try
        return True

    x, value = runs[0].x, runs[0].fun
    if own.function is problem.function:
        if not np.array_equal(own.placement, problem.placement):
            return False
        value_now = problem(x)  # it may read data that has changed since the runs
        if _are_close(value_now, value):
            return True
        is_noisy = problem(x) != value_now
        return is_noisy

    # Two functions can be told apart only by their values.
    known_values = [(x, value)]
    if own.function is not not_saved:  # different functions often share their optimum, so try another point too
        x = own.lower + (own.upper - own.lower) * np.linspace(*TEST_POINT, own.dims)
        known_values.append((x, own(x)))
    return all(_are_close(problem(x), value) for x, value in known_values)


def _facts_agree(first: Problem, second: Problem) -> bool:
    """Whether two problems agree in all that a saved file keeps. An unknown optimum agrees with any."""
    if first.bounds != second.bounds or first.maximize != second.maximize:
        return False
    if not np.all(first.integrality == second.integrality):
        return False
    optima = [(first.optimum, second.optimum), (first.optimum_x, second.optimum_x)]
    return all(a is None or b is None or _are_close(a, b) for a, b in optima)


def _are_close(a: Any, b: Any) -> bool:
    return np.allclose(a, b, rtol=1e-9, atol=0, equal_nan=True)

"""What the exercise checks share. They judge what code does, so the order of its random draws never matters."""

import copy
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from pso_teach import problems
from pso_teach.experiment.contest import Contest
from pso_teach.machinery import checks
from pso_teach.swarm import Array, Swarm

Function = Callable[..., Any]
ROUNDING = 1e-3  # the tolerance for a number that a student may have rounded
PITS = problems.rastrigin().shifted((1.7, -2.3))


class Wrong(Exception):
    """What is wrong with an answer, and on which input, in a sentence."""


def number(answer: Any, name: str = "The result") -> float:
    """The answer as a float."""
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if answer is None:
        raise Wrong(f"{name} is None. If it comes from a function, is the `return` missing?")
    if not checks.is_number(answer) or answer != answer:
        raise Wrong(f"{name} should be one number, but it is {checks.brief(answer)}.")
    return float(answer)


def one_of(answer: Any, right: str, wrong: Mapping[str, str]) -> None:
    """A prediction in words. `wrong` says why each other option does not hold."""
    given = str(answer).strip().lower()
    if given != right.lower():
        reasons = {option.lower(): reason for option, reason in wrong.items()}
        raise Wrong(reasons.get(given, f"Answer with one of {', '.join(map(repr, sorted([right, *wrong])))}."))


def close(got: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    return np.shape(got) == np.shape(expected) and bool(np.allclose(got, expected, rtol=tolerance, atol=1e-12))


def expect(
    got: Any, right: float, slips: Mapping[Any, str], otherwise: str, call: str = "", tolerance: float = 1e-6
) -> None:
    """`slips` says what mistake leads to each wrong value. A `call` that gave the value is shown, with both values."""
    got = number(got)
    if not close(got, right, tolerance):
        why = next((text for value, text in slips.items() if close(got, value, tolerance)), otherwise)
        digits = next(k for k in range(4, 18) if f"{got:.{k}g}" != f"{right:.{k}g}")  # enough to show the difference
        raise Wrong(f"{why}: {call} gave {got:.{digits}g}, not {right:.{digits}g}." if call else why)


def fair(contest: Contest, fewest_problems: int, fewest_runs: int, slack: float) -> None:
    """Enough entrants, problems and runs, and budgets that differ by no more than the share `slack`."""
    if len(contest.algorithms) < 2:
        raise Wrong("One entrant is no contest. Enter a second one too, as the baseline.")
    if len(contest.problems) < fewest_problems:
        raise Wrong("A swarm can suit one landscape and fail on the next. Use at least three problems.")
    if (fewest := min(map(len, contest.runs.values()))) < fewest_runs:
        raise Wrong(f"With only {fewest} runs, a real difference can pass for a tie. Make at least {fewest_runs} runs.")
    for problem in contest.problems:
        spent = [runs.nfev.max() for runs in contest.on(problem).values()]
        if (high := max(spent)) > (1 + slack) * (low := min(spent)):
            raise Wrong(f"On {problem} the budgets differ: {low:,} and {high:,} evaluations. Spend the same budget.")


def draws(experiment: Callable[[np.random.Generator], Any], count: int = 1500, seed: int = 0) -> Array:
    """The outcomes of a random experiment, a row a try."""
    rng = np.random.default_rng(seed)
    return np.array([np.ravel(experiment(rng)) for _ in range(count)], dtype=float)


def moves(algorithm: Function, swarm: Swarm, count: int, **settings: Any) -> Array:
    """Where one iteration takes the same swarm, many times: a row a try, holding all of x and then all of v."""

    def once(rng: np.random.Generator) -> Array:
        trial = copy.deepcopy(swarm, {id(objective := swarm.machinery.objective): objective})
        algorithm(trial, rng, **settings)
        return np.concatenate([trial.x.ravel(), trial.v.ravel()])

    return draws(once, count)


def alike(got: Array, expected: Array) -> bool:
    """Whether two sets of draws could come from one rule: each column, and how the columns vary together."""
    if got.shape[1:] != expected.shape[1:] or not np.isfinite(got).all():
        return False
    got, expected = got.round(9), expected.round(9)
    # Kolmogorov and Smirnov's test at p = 1e-7, in numpy, since a browser has no scipy.
    widest = np.sqrt(np.log(2 / 1e-7) / 2 * (1 / len(got) + 1 / len(expected)))
    for ours, theirs in zip(np.sort(got.T), np.sort(expected.T), strict=True):
        below = [np.searchsorted(draws, np.r_[ours, theirs], "right") / len(draws) for draws in (ours, theirs)]
        if np.abs(below[0] - below[1]).max() > widest:
            return False
    varies = (np.ptp(expected, axis=0) > 0) & (np.ptp(got, axis=0) > 0)
    if varies.sum() < 2:
        return True
    gap = np.corrcoef(got[:, varies].T) - np.corrcoef(expected[:, varies].T)
    return bool(np.abs(gap).max() < 8 / np.sqrt(len(got)))


def same_rule(rule: Function, model: Function, slips: dict[str, str], otherwise: str, **given: Any) -> None:
    """Compare a random rule in 2-D with the model, and with each `slip` of it. Both take `given`, then a generator."""

    def tries(rule: Function, seed: int = 1, count: int = 1500) -> Array:
        def once(rng: np.random.Generator) -> Any:
            return rule(*(np.array(part, float) if isinstance(part, list) else part for part in given.values()), rng)

        return draws(once, count, seed)

    got = tries(rule, seed=0)
    if got.shape[1] != 2:
        raise Wrong("For points with two coordinates, return an array of two numbers.")
    if not np.array_equal(got[:5], tries(rule, seed=0, count=5), equal_nan=True):
        raise Wrong("The same seed gave different results. Take every random number from rng.")
    if not alike(got, tries(model)):
        found = (why for slip, why in slips.items() if alike(got, tries(partial(model, slip=slip))))
        tried = ", ".join(f"{name}={value}" for name, value in given.items())
        raise Wrong(f"{next(found, otherwise)} (tried with {tried}).")

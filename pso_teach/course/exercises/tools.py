"""What the exercise checks share. They judge what code does, so the order of its random draws never matters.

A "slip" is a common mistake, which a check knows by its result and names in its reply.
"""

import copy
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pso_teach import problems
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.machinery import checks
from pso_teach.swarm import Array, Swarm

Function = Callable[..., Any]
Schedule = float | tuple[float, float] | Callable[[float], float]  # a setting that may change during a run
ROUNDING = 1e-3  # the tolerance for a number that a student may have rounded
DEEPEST_PIT = (1.7, -2.3)
PITS = problems.rastrigin().shifted(DEEPEST_PIT)
FALSE_ALARM = 1e-7  # the chance that right draws fail the test of one column


class Wrong(AssertionError):
    """A failed assert whose message takes some steps to work out: what is wrong with an answer, and on which input."""


class PitCounts(NamedTuple):
    """How many runs on the pits end in the deepest one, however roughly, and how many reach a target."""

    found: int
    reached: int


def pit_counts(runs: Runs, target: float) -> PitCounts:
    in_deepest = [result for result in runs if np.allclose(result.x, DEEPEST_PIT, atol=0.5)]
    return PitCounts(found=len(in_deepest), reached=int(runs.reached(target).sum()))


def number(answer: Any, name: str = "The result") -> float:
    """The answer as a float."""
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if answer is None:
        raise Wrong(f"{name} is None. If it comes from a function, is the `return` missing?")
    if isinstance(answer, tuple) and [type(part) for part in answer] == [int, int]:
        raise Wrong(f"{name} should be one number, but it is {answer}. Write decimals with a point, as in 0.5.")
    if not checks.is_number(answer) or answer != answer:  # only NaN differs from itself
        raise Wrong(f"{name} should be one number, but it is {checks.brief(answer)}.")
    return float(answer)


def as_schedule(answer: Any, name: str) -> Schedule:
    """The answer, if it is a number, a (start, end) pair of them, or a function."""
    if callable(answer) or checks.is_number(answer):
        return answer
    is_pair = isinstance(answer, tuple | list | np.ndarray) and np.array(answer, object).shape == (2,)
    if is_pair and all(map(checks.is_number, answer)):
        return answer
    wanted = "a number, a (start, end) pair or a function of progress"
    raise Wrong(f"{name} should be {wanted}, but it is {checks.brief(answer)}.")


def one_of(answer: Any, right: str, wrong: Mapping[str, str]) -> None:
    """Judge a prediction in words. `wrong` says why each other option does not hold."""
    given = str(answer).strip().lower()
    if given == right.lower():
        return
    for option, reason in wrong.items():
        if given == option.lower():
            raise Wrong(reason)
    options = ", ".join(repr(option) for option in sorted([right, *wrong]))
    raise Wrong(f"Answer with one of {options}.")


def close(got: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    """Whether two numbers or arrays have the same shape, and differ by no more than the share `tolerance`."""
    if np.shape(got) != np.shape(expected):
        return False
    return bool(np.allclose(got, expected, rtol=tolerance, atol=1e-12))


def told_apart(a: float, b: float) -> tuple[str, str]:
    """Two unequal numbers as text, with four digits, or with as many as show the difference."""
    for digits in range(4, 18):
        a_text = f"{a:.{digits}g}"
        b_text = f"{b:.{digits}g}"
        if a_text != b_text:
            break
    return a_text, b_text


def name_slip(got: Any, slips: Mapping[Any, str], otherwise: str, tolerance: float = 1e-6) -> str:
    """The words for the first of the slips whose value is close to `got`, or else `otherwise`."""
    for value, words in slips.items():
        if close(got, value, tolerance):
            return words
    return otherwise


def expect(
    got: Any, right: float, slips: Mapping[Any, str], otherwise: str, *, call: str = "", tolerance: float = 1e-6
) -> None:
    """Raise `Wrong` unless `got` is the right number. `slips` says what mistake leads to each wrong value.

    If a `call` gave the number, the reply shows that call, with both values.
    """
    got = number(got)
    if close(got, right, tolerance):
        return
    why = name_slip(got, slips, otherwise, tolerance)
    if not call:
        raise Wrong(why)
    got_text, right_text = told_apart(got, right)
    raise Wrong(f"{why}: {call} gave {got_text}, not {right_text}.")


def require_fair(contest: Contest, *, fewest_problems: int, fewest_runs: int, slack: float) -> None:
    """Require enough entrants, problems and runs, and budgets that differ by no more than the share `slack`."""
    if len(contest.algorithms) < 2:
        raise Wrong("One entrant is no contest. Enter a second one too, as the baseline.")
    if len(contest.problems) < fewest_problems:
        raise Wrong("A swarm can suit one landscape and fail on the next. Use at least three problems.")
    fewest = min(len(runs) for runs in contest.runs.values())
    if fewest < fewest_runs:
        raise Wrong(f"With only {fewest} runs, a real difference can pass for a tie. Make at least {fewest_runs} runs.")
    for problem in contest.problems:
        spent = [runs.nfev.max() for runs in contest.on(problem).values()]
        low = min(spent)
        high = max(spent)
        if high > (1 + slack) * low:
            raise Wrong(f"On {problem} the budgets differ: {low:,} and {high:,} evaluations. Spend the same budget.")


def draws(experiment: Callable[[np.random.Generator], Any], count: int = 1500, seed: int = 0) -> Array:
    """The outcomes of a random experiment, a row a try."""
    rng = np.random.default_rng(seed)
    rows = [np.ravel(experiment(rng)) for _ in range(count)]
    return np.array(rows, dtype=float)


def moves(algorithm: Function, swarm: Swarm, count: int, **settings: Any) -> Array:
    """Where one iteration takes the same swarm, many times: a row a try, holding all of x and then all of v."""

    def once(rng: np.random.Generator) -> Array:
        objective = swarm.machinery.objective
        not_to_copy = {id(objective): objective}
        trial = copy.deepcopy(swarm, not_to_copy)
        algorithm(trial, rng, **settings)
        return np.concatenate([trial.x.ravel(), trial.v.ravel()])

    return draws(once, count)


def alike(got: Array, expected: Array) -> bool:
    """Whether two sets of draws could come from one rule: each column, and how the columns vary together."""
    if got.shape[1:] != expected.shape[1:] or not np.isfinite(got).all():
        return False
    got = got.round(9)
    expected = expected.round(9)
    for got_column, expected_column in zip(got.T, expected.T, strict=True):
        if not _same_distribution(got_column, expected_column):
            return False
    return _same_correlations(got, expected)


def _same_distribution(first: Array, second: Array) -> bool:
    """Kolmogorov and Smirnov's test of two samples. It is written in numpy, since a browser has no scipy."""
    values = np.concatenate([first, second])
    gaps = np.abs(_share_up_to(values, first) - _share_up_to(values, second))
    widest_by_chance = np.sqrt(np.log(2 / FALSE_ALARM) / 2 * (1 / len(first) + 1 / len(second)))
    return bool(gaps.max() <= widest_by_chance)


def _share_up_to(values: Array, sample: Array) -> Array:
    """For each value, the share of the sample that is no larger."""
    return np.searchsorted(np.sort(sample), values, side="right") / len(sample)


def _same_correlations(got: Array, expected: Array) -> bool:
    """Whether each pair of columns varies together in the same way. A constant column has no correlation."""
    varies = (np.ptp(expected, axis=0) > 0) & (np.ptp(got, axis=0) > 0)
    if varies.sum() < 2:
        return True
    gaps = np.corrcoef(got[:, varies].T) - np.corrcoef(expected[:, varies].T)
    return bool(np.abs(gaps).max() < 8 / np.sqrt(len(got)))


def _draws_of_rule(rule: Function, given: dict[str, Any], *, seed: int, count: int = 1500) -> Array:
    """Many results of `rule(*given, rng)`. Each call gets the lists as new arrays, since it may change them."""

    def once(rng: np.random.Generator) -> Any:
        arguments = [np.array(value, float) if isinstance(value, list) else value for value in given.values()]
        return rule(*arguments, rng)

    return draws(once, count=count, seed=seed)


def require_same_rule(rule: Function, model: Function, slips: dict[str, str], otherwise: str, **given: Any) -> None:
    """Require a random rule in 2-D to draw as the model does. Both take `given`, and then a generator.

    `slips` has the words for each mistake that the model can make on purpose, when it is called with `slip=`.
    """
    got = _draws_of_rule(rule, given, seed=0)
    if got.shape[1] != 2:
        raise Wrong("For points with two coordinates, return an array of two numbers.")
    again = _draws_of_rule(rule, given, seed=0, count=5)
    if not np.array_equal(got[:5], again, equal_nan=True):
        raise Wrong("The same seed gave different results. Take every random number from rng.")
    if alike(got, _draws_of_rule(model, given, seed=1)):
        return

    why = otherwise
    for slip, words in slips.items():
        model_with_slip = partial(model, slip=slip)
        if alike(got, _draws_of_rule(model_with_slip, given, seed=1)):
            why = words
            break
    tried = ", ".join(f"{name}={value}" for name, value in given.items())
    raise Wrong(f"{why} (tried with {tried}).")

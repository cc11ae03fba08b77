"""The judges of 02_luck."""

from functools import partial
from typing import Any

import numpy as np

from pso_teach import algorithms, compare, problems
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import ROUNDING, Function, Wrong, close, expect, require_fair
from pso_teach.experiment.contest import Contest
from pso_teach.machinery.checks import brief, is_number


@exercise("2.1")
def _(mean: float, median: float) -> str:
    """The mean and the median of five errors."""
    if close([mean, median], [0.03, 10]):
        raise Wrong("The two are swapped: the median is the middle run.")
    not_the_mean = f"The mean is not {mean:g}. Add all five and divide by five: the bad run counts too."
    expect(mean, 10, slips={}, otherwise=not_the_mean, tolerance=1e-5)
    not_the_median = f"The median is not {median:g}. Sort the five errors, and take the third."
    expect(median, 0.03, slips={}, otherwise=not_the_median, tolerance=1e-5)
    return "One run in five makes the mean over 300 times the median."


def _could_be_runs(values: Any) -> bool:
    """Whether a quarter or more of the values lie at the bottom of the deepest pit, and none below it."""
    errors = np.asarray(values, dtype=float)
    at_the_bottom = (errors > 0) & (errors < 0.01)
    return bool(errors.min() >= 0 and 4 * at_the_bottom.sum() >= len(errors))


@exercise("2.2")
def _(final_values: Function) -> str:
    """The final values of n runs, which differ from each other but are the same in every call."""
    for n in 6, 3:
        given = final_values(n)
        if np.shape(given) != (n,) or not all(map(is_number, given)):
            raise Wrong(f"final_values({n}) should give a list of {n} values, each a run's `fun`, not {brief(given)}.")
    values = np.asarray(final_values(6), dtype=float)
    if len(set(values)) < 6:
        raise Wrong(f"final_values(6) holds the same run more than once: {values.round(5).tolist()}.")
    if not np.array_equal(values, final_values(6)):
        raise Wrong("The runs now differ, but so do two calls of final_values(6): nobody could repeat your result.")
    if not _could_be_runs(values) and not _could_be_runs(final_values(30)):  # six runs in a row may be unlucky
        raise Wrong(
            f"{values.round(5).tolist()} are not final values of these runs, most of which end just above 0. "
            "Return each run's `fun`."
        )
    return "Each run needs a seed of its own, and the seeds need to be fixed."


@exercise("2.3")
def _(effect: Function) -> str:
    """The chance that one of our runs beats one of theirs, with a tie as half."""
    cases = [([1.0, 5.0, 2.0], [3.0, 4.0, 90.0, 1.5, 6.0]), ([0.0, 2.0, 0.0, 7.0], [0.0, 2.0, 3.0])]
    for ours, theirs in cases:
        gaps = np.subtract.outer(ours, theirs)  # one for each pair
        points = np.zeros(gaps.shape)
        points[gaps < 0] = 1
        points[gaps == 0] = 0.5
        got = effect(list(ours), list(theirs))
        slips = {
            1 - points.mean(): "That is the share in which their run wins; lower is better",
            points.sum(): "Divide by the number of pairs",
            points.diagonal().mean(): "Pair every run of ours with every run of theirs",
            (gaps < 0).mean(): "Equal values count half",
            (gaps <= 0).mean(): "Equal values count half",
        }
        call = f"effect({ours}, {theirs})"
        expect(got, points.mean(), slips, "That is not the effect", call=call, tolerance=ROUNDING)
    return "Equally good swarms give about 0.5. The rank test asks whether luck can explain the distance from 0.5."


def _require_outcome(name: str, answer: float, wanted: str) -> None:
    """Require the greedy swarm's outcome to be `wanted`, with the answer called `name` as the budget."""
    budget = round(answer) if np.isfinite(answer) else 0
    if not 100 <= budget <= 20_000:
        raise Wrong(f"{name} is {answer:,.0f}. Keep it from 100 to 20,000 evaluations.")
    entries = {"plain": algorithms.pso, "greedy": partial(algorithms.pso, w=0.4)}
    sphere = problems.sphere(dims=10).shifted(1.5)
    contest = compare(entries, sphere, evaluations=budget, runs=30, seed=0)
    row = contest.versus("plain").iloc[0]
    if row["outcome"] != wanted:
        found = f"a {row['outcome']} for the greedy swarm (p is {row['p']:.2g})"
        # On the very smallest budgets the swarms have hardly parted, which is a tie too.
        way = "smaller" if wanted == "win" and budget > 1000 else "larger"
        raise Wrong(f"With {budget:,} evaluations it is {found}, not a {wanted}. Make {name} {way}.")


@exercise("2.4")
def _(greedy_wins: float, greedy_loses: float) -> str:
    """One budget with which a greedy swarm beats plain PSO, and one with which it loses."""
    _require_outcome("greedy_wins", greedy_wins, wanted="win")
    _require_outcome("greedy_loses", greedy_loses, wanted="loss")
    return "Both outcomes are significant, and they are opposite. Whoever chooses the budget can choose the winner."


def _ends_differently(contest: Contest, name: str, baseline: str) -> bool:
    """Whether any run of an entrant ends with another value than the baseline's run does."""
    for problem in contest.problems:
        if not np.array_equal(contest.runs[name, problem].fun, contest.runs[baseline, problem].fun):
            return True
    return False


@exercise("2.5")
def _(contest: Contest) -> str:
    """A fair contest between swarms that differ."""
    require_fair(contest, fewest_problems=3, fewest_runs=20, slack=0.05)
    baseline = "plain" if "plain" in contest.algorithms else contest.algorithms[0]
    if any(len(contest.on(problem)) < len(contest.algorithms) for problem in contest.problems):
        raise Wrong("Not every swarm ran on every problem. Give them all to one call of `compare`.")
    rivals = [name for name in contest.algorithms if _ends_differently(contest, name, baseline)]
    if not rivals:
        raise Wrong("The entries end with the very same values in every run. Change a setting that makes a difference.")
    name = rivals[0]
    wins, ties, losses = contest.score(baseline).loc[name]
    return f"A fair contest. Wins, ties and losses of {name!r} against {baseline!r}: {wins}, {ties} and {losses}."

"""Checks for 02_luck."""

from functools import partial

import numpy as np

from pso_teach import algorithms, compare, problems
from pso_teach.course.exercises.tools import ROUNDING, Function, Wrong, close, expect, fair
from pso_teach.experiment.contest import Contest
from pso_teach.machinery.checks import brief, is_number


def exercise_1(mean: float, median: float) -> str:
    if close([mean, median], [0.03, 10]):
        raise Wrong("The two are swapped: the median is the middle run.")
    why = f"The mean is not {mean:g}. Add all five and divide by five: the bad run counts too."
    expect(mean, 10, {}, why, tolerance=1e-5)
    expect(median, 0.03, {}, f"The median is not {median:g}. Sort the five errors, and take the third.", tolerance=1e-5)
    return "One run in five makes the mean over 300 times the median."


def exercise_2(final_values: Function) -> str:
    for n in 6, 3:
        if np.shape(given := final_values(n)) != (n,) or not all(map(is_number, given)):
            raise Wrong(f"final_values({n}) should give a list of {n} values, each a run's `fun`, not {brief(given)}.")
    values = np.asarray(final_values(6), dtype=float)
    if len(set(values)) < 6:
        raise Wrong(f"final_values(6) holds the same run more than once: {values.round(5).tolist()}.")
    if not np.array_equal(values, final_values(6)):
        raise Wrong("The runs now differ, but so do two calls of final_values(6): nobody could replay your result.")
    return "Each run needs a seed of its own, and the seeds need to be fixed."


def exercise_3(effect: Function) -> str:
    for ours, theirs in ([1.0, 5.0, 2.0], [3.0, 4.0, 90.0, 1.5, 6.0]), ([0.0, 2.0, 0.0, 7.0], [0.0, 2.0, 3.0]):
        gaps = np.subtract.outer(ours, theirs)
        points = (gaps < 0) + (gaps == 0) / 2
        got = effect(list(ours), list(theirs))
        slips = {
            1 - points.mean(): "That is their chance of beating ours, since lower is better",
            points.sum(): "Divide by the number of pairs",
            points.diagonal().mean(): "Pair every run of ours with every run of theirs",
            (gaps < 0).mean(): "Equal values count half",
            (gaps <= 0).mean(): "Equal values count half",
        }
        expect(got, points.mean(), slips, "That is not the effect", f"effect({ours}, {theirs})", ROUNDING)
    return "The rank test asks how often luck alone would put this number so far from 0.5."


def exercise_4(greedy_wins: float, greedy_loses: float) -> str:
    entries = {"plain": algorithms.pso, "greedy": partial(algorithms.pso, w=0.4)}
    sphere = problems.sphere(dims=10).shifted(1.5)
    for name, answer, wanted in ("greedy_wins", greedy_wins, "win"), ("greedy_loses", greedy_loses, "loss"):
        budget = round(answer) if np.isfinite(answer) else 0
        if not 100 <= budget <= 20_000:
            raise Wrong(f"{name} is {answer:,.0f}. Keep it from 100 to 20,000 evaluations.")
        row = compare(entries, sphere, evaluations=budget, runs=30, seed=0).versus("plain").iloc[0]
        if row["outcome"] != wanted:
            found = f"a {row['outcome']} for the greedy swarm (effect {row['effect']:.2f}, p {row['p']:.2g})"
            # On the very smallest budgets the swarms have hardly parted, which is a tie too.
            way = "smaller" if wanted == "win" and budget > 1000 else "larger"
            raise Wrong(f"With {budget:,} evaluations it is {found}, not a {wanted}. Make {name} {way}.")
    return "Both verdicts are significant, and they are opposite. Whoever chooses the budget can choose the winner."


def exercise_5(contest: Contest) -> str:
    fair(contest, 3, 20, slack=0.05)
    baseline = "plain" if "plain" in contest.algorithms else contest.algorithms[0]
    if any(len(contest.on(problem)) < len(contest.algorithms) for problem in contest.problems):
        raise Wrong("Not every swarm ran on every problem. Give them all to one call of `compare`.")
    rivals = [
        name
        for name in contest.algorithms
        if any(not np.array_equal(contest.runs[name, p].fun, contest.runs[baseline, p].fun) for p in contest.problems)
    ]
    if not rivals:
        raise Wrong("The entries end with the very same values in every run. Change a setting that makes a difference.")
    name = rivals[0]
    wins, ties, losses = contest.score(baseline).loc[name]
    return f"A fair contest. Wins, ties and losses of {name!r} against {baseline!r}: {wins}, {ties} and {losses}."

"""Checks for 02_luck."""

from functools import partial

import numpy as np

from pso_teach import algorithms, compare, problems
from pso_teach.course.exercises.tools import Function, Wrong, close, expect, fair
from pso_teach.experiment.contest import Contest


def exercise_1(mean: float, median: float) -> str:
    if close([mean, median], [0.03, 10]):
        raise Wrong("The two are swapped: the median is the middle run.")
    expect(mean, 10, {}, f"The mean is not {mean:g}. Add all five and divide by five: the bad run counts too.")
    expect(median, 0.03, {}, f"The median is not {median:g}. Sort the five errors, and take the third.")
    return "One run in five makes the mean over 300 times the median."


def exercise_2(final_values: Function) -> str:
    values = np.asarray(final_values(6), dtype=float)
    if values.shape != (6,):
        raise Wrong(f"final_values(6) should give 6 values, but it gave {values.size}.")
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
        expect(got, points.mean(), slips, "That is not the effect", f"effect({ours}, {theirs})")
    return "The rank test asks how often luck alone would put this number so far from 0.5."


def exercise_4(greedy_wins: float, greedy_loses: float) -> str:
    entries = {"plain": algorithms.pso, "greedy": partial(algorithms.pso, w=0.4)}
    sphere = problems.sphere(dims=10).shifted(1.5)
    for name, answer, wanted in ("greedy_wins", greedy_wins, "win"), ("greedy_loses", greedy_loses, "loss"):
        budget = round(answer)
        if not 100 <= budget <= 20_000:
            raise Wrong(f"{name} is {budget:,}. Keep it from 100 to 20,000 evaluations.")
        row = compare(entries, sphere, evaluations=budget, runs=30, seed=0).versus("plain").iloc[0]
        if row["outcome"] != wanted:
            found = f"a {row['outcome']} for the greedy swarm (effect {row['effect']:.2f}, p {row['p']:.2g})"
            raise Wrong(f"With {budget:,} evaluations it is {found}, not a {wanted}.")
    return "Both verdicts are significant, and they are opposite. Whoever chooses the budget can choose the winner."


def exercise_5(contest: Contest) -> str:
    fair(contest, 3, 20, slack=0.05)
    baseline = "plain" if "plain" in contest.algorithms else contest.algorithms[0]
    name, (wins, ties, losses) = next(contest.score(baseline).iterrows())
    return f"A fair contest. Wins, ties and losses of {name!r} against {baseline!r}: {wins}, {ties} and {losses}."

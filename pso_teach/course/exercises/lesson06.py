"""The judges of 06_gradient."""

from functools import partial
from typing import Any

import numpy as np

from pso_teach import Problem, algorithms, compare, repeat
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import PITS, Function, Wrong, close, expect, name_slip, number
from pso_teach.machinery import checks
from pso_teach.swarm import Array

LOWEST_RATE = 80  # per cent of the seeds, in 6.2
HIGHEST_COST = 5000  # mean evaluations, in 6.2


@exercise("6.1")
def _(evaluations: float) -> str:
    """What one particle's walk downhill costs in one iteration."""
    slips = {
        4: "The slope is not free: it takes one evaluation for each coordinate.",
        12: "The tries that failed were evaluated too.",
        13: "Nearly. The search loop then evaluates every particle, this one too.",
    }
    expect(evaluations, 14, slips, f"{evaluations:g} is not right. Add up the slope, the tries and the loop.")
    return "The slope takes 10, the tries take 3, and the search loop takes 1. A flying particle needs only that 1."


def _walking_advice(r: float, practical: bool) -> str:
    """The change to try next, when the settings of exercise 2 are not good enough."""
    if r == 0 and not practical:
        return "At r = 0 nobody walks. Raise r."
    if not practical:
        return "A walking particle at the bottom of a pit never searches again. Turn practical on."
    if r < 5:
        return "A larger region lets the walking particles compare more pits. Raise r."
    return "In a large region many particles walk, and each uses evaluations to measure its slope. Lower r."


@exercise("6.2")
def _(r: float, practical: Any) -> str:
    """Settings with which enough seeds reach 1e-6 on the pits, at a low enough cost."""
    if practical not in (True, False):
        raise Wrong(f"practical should be True or False, but it is {checks.brief(practical)}.")
    slow = {"w": (1.2, 0.1), "c1": 0.2, "c2": 0.2, "particles": 20, "iterations": 60, "walls": "clamp"}
    runs = repeat(algorithms.gradient_pso, PITS, runs=25, seed=0, r=r, practical=bool(practical), **slow)
    rate = round(100 * runs.success(1e-6))
    cost = runs.nfev.mean()
    outcome = f"With r = {r:g} and practical = {practical}, {rate}% succeed, with a mean of {cost:,.0f} evaluations"
    if rate >= LOWEST_RATE and cost <= HIGHEST_COST:
        return f"{outcome}."

    faults = []
    advice = _walking_advice(r, practical)
    if rate < LOWEST_RATE:
        faults.append("too few succeed")
    if cost > HIGHEST_COST:
        faults.append("that is too costly")
        advice += " (The count in the explorer is for one run, and the limit is on the mean of 25.)"
    raise Wrong(f"{outcome}: {', and '.join(faults)}. {advice}")


@exercise("6.3")
def _(walks: Function) -> str:
    """Eq. 4: whether a particle walks, when minimising and when maximising."""
    # (value, optimum, r, maximize): (the right answer, and why)
    cases = {
        (0.2, 0.0, 0.5, False): (True, "A value within r of the minimum must walk"),
        (0.9, 0.0, 0.5, False): (False, "A value further than r from the minimum must fly"),
        (7.25, 7.0, 0.5, False): (True, "The threshold is measured from the optimum, which need not be 0"),
        (-6.0, -7.0, 0.5, False): (False, "The threshold is measured from the optimum, which need not be 0"),
        (7.5, 7.0, 0.5, False): (True, "Eq. 4 includes the border"),
        (6.75, 7.0, 0.5, True): (True, "When maximising, a value just below the optimum must walk"),
        (2.0, 7.0, 0.5, True): (False, "When maximising, a value far below the optimum must fly"),
        (6.5, 7.0, 0.5, True): (True, "Eq. 4 includes the border"),
        (1.5, 0.0, 2.0, False): (True, "A value within r of the minimum must walk, whatever r is"),
        (0.2, 0.0, 0.1, False): (False, "A value further than r from the minimum must fly, whatever r is"),
        (5.5, 7.0, 2.0, True): (True, "A value within r of the maximum must walk, whatever r is"),
        (6.75, 7.0, 0.1, True): (False, "A value further than r from the maximum must fly, whatever r is"),
    }
    for inputs, (expected, why) in cases.items():
        got = walks(*inputs)
        if got not in (True, False):
            raise Wrong(f"walks{inputs} should give True or False, but gave {checks.brief(got)}.")
        if got != expected:
            raise Wrong(f"{why}: walks{inputs} gave {got}.")
    return "Notice that this rule works only if the optimum's value is known."


def _polished(polish: Function, path: list[float]) -> float:
    """What `polish` returns on f(x) = x², when its steps follow the path."""
    steps = len(path) - 1

    def f(x: Array) -> float:
        return float(x[0] ** 2)

    def step(x: Array) -> Array:
        following = min(path.index(x[0]) + 1, steps)  # at the end of the path, it stays
        return np.array([path[following]])

    start = np.array([path[0]])
    return number(polish(f, step, start, steps))


@exercise("6.4")
def _(polish: Function) -> str:
    """The best point of a walk, whose steps the check has fixed beforehand."""
    # One wrong number can have several causes, so a cause is named only if it explains every walk.
    paths = [[5.0, 3.0, 1.0, 4.0, 2.0, 2.5], [1.0, 3.0, 2.0], [5.0, 4.0, 3.0, 2.0], [4.0, 2.0, 3.0, 6.0]]
    slips = {  # by the answers for the four paths
        (2.5, 1, 2, 3): "each point is compared with the value of the start, which is stale (out of date)",
        (2, 2, 2, 2): "each point is compared with the one before, not with the best",
        (5, 1, 5, 4): "the best point is never replaced",
        (2.5, 2, 2, 6): "that is the last point, not the best",
        (1, 2, 2, 2): "the start is the best point, and it must count too",
        (1, 1, 3, 2): "the last step is left out",
        (1, 1, 4, 4): "that is the best value, and the task asks for the point",
    }
    answers = [_polished(polish, path) for path in paths]
    why = name_slip(answers, slips, otherwise="it is not the lowest point")
    for path, got in zip(paths, answers, strict=True):
        if not close(got, min(path), tolerance=1e-4):
            walk = ", ".join(f"{x:g}" for x in path)
            facts = f"with the walk {walk}, the answer is {min(path):g} and you return {got:g}"
            raise Wrong(f"On f(x) = x², {facts}: {why}.")
    return "A best has two parts, a point and its value. Always change them together."


@exercise("6.5")
def _(problem: Problem) -> str:
    """A problem on which G-PSO loses to plain PSO, on equal evaluations."""
    entries = {"PSO": algorithms.pso, "G-PSO": partial(algorithms.gradient_pso, r=5, practical=True)}
    contest = compare(entries, problem, runs=15, seed=0, particles=20, evaluations=2000, compiled=False)
    row = contest.versus("PSO").iloc[0]
    medians = (
        f"On {problem.name}, the medians are {row['median']:.3g} for G-PSO and {row['baseline median']:.3g} for PSO"
    )
    if row["outcome"] != "loss":
        raise Wrong(f"{medians}. The rank test gives a {row['outcome']} for G-PSO. Try another problem.")
    return f"{medians}. The rank test gives a loss for G-PSO. Can you say why?"

"""The judges of 07_thermodynamics."""

import math
from functools import partial
from itertools import combinations, product

import numpy as np

from pso_teach import Problem, algorithms, compare, repeat
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import PITS, ROUNDING, Function, Wrong, close, expect, require_fair
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.swarm import Array


def _right_sign(a: int, gap: float, d_low: float, d_high: float) -> tuple[int, str]:
    """The right answer to exercise 1, and the reason for it."""
    if gap < d_low:
        return -1, "Inside d_low every particle is repelled"
    if gap > d_high:
        return 1, "Beyond d_high every particle is attracted"
    return a, "Between the two distances a particle keeps its sign"


@exercise("7.1")
def _(new_sign: Function) -> str:
    """The sign of a particle's pull, from its old sign a and its gap to the swarm's centre."""
    limits = [(1.0, 3.0), (0.02, 0.1)]
    signs = [1, -1]
    shares = [-0.2, 0.3, 0.8, 1.5]  # of the way from d_low to d_high
    for (d_low, d_high), a, share in product(limits, signs, shares):
        gap = round(d_low + share * (d_high - d_low), 3)
        inputs = (a, gap, d_low, d_high)
        right, why = _right_sign(*inputs)
        expect(new_sign(*inputs), right, slips={}, otherwise=why, call=f"new_sign{inputs}")
    return "Between the two distances a particle keeps its sign, so it completes its trip out or back."


@exercise("7.2")
def _(d_low: float, d_high: float) -> str:
    """The two distances with which 90% of the seeds find the deepest pit."""
    greedy = partial(algorithms.molecular_pso, w=0.4, c1=1, c2=1, d_low=d_low, d_high=d_high)
    runs = repeat(greedy, PITS, particles=12, runs=25, seed=0)
    rate = round(100 * runs.success(0.5))
    if rate >= 90:
        return f"{rate}% of the runs find the deepest pit. The dashed curve shows that they are less precise."
    if d_low == 0:
        why = "no particle is ever repelled, so this is plain PSO. Raise d_low"
    elif d_high < 0.04:
        why = "repelled particles turn back at d_high, and the next pit is about 0.07 away. Raise d_high"
    elif d_high > 0.15:
        why = "particles are pushed too far, since the next pit is only about 0.07 away. Lower d_high"
    elif d_low < 0.03:
        why = "too few particles come near enough to be repelled. Raise d_low"
    elif d_low > 0.05:
        why = "particles are repelled before they can gather in one pit. Lower d_low"
    else:
        why = "that is close, and with 25 seeds luck matters. Move either slider by a step or two"
    raise Wrong(f"With d_low={d_low:g} and d_high={d_high:g}, only {rate}% of the seeds succeed: {why}.")


@exercise("7.3")
def _(resting_place: Function) -> str:
    """The point that Eq. 4 leaves where it is, with both bests at g and both random numbers at ½."""
    for inputs in (10, 0.45, 0.5, 0.5), (-2, 0.7, 1.5, 0.3), (3, 1, 1, 2):
        g, w, c1, c2 = inputs
        right = (c1 + c2) * g / (2 * (1 - w) + c1 + c2)
        slips = {
            g: "A particle at g does not stay there",
            w * g: "That is one step from g, and the pulls then bring the particle part of the way back",
            (c1 + c2) * g / (1 - w + c1 + c2): "That takes r1 and r2 as 1, not ½",
        }
        call = f"resting_place{inputs}"
        expect(resting_place(*inputs), right, slips, "Eq. 4 would move it from there", call=call, tolerance=ROUNDING)
    return "The particle rests at g only if w = 1 or g = 0."


@exercise("7.4")
def _(problem: Problem) -> str:
    """A 2-D problem with its optimum in the middle of the box, on which BMPSO still loses."""
    if problem.dims != 2:
        raise Wrong(f"Give a 2-D problem. This one is {problem.dims}-D.")
    if problem.optimum_x is None:
        raise Wrong("This problem has no known optimum inside its box. `.shifted(by)` moves an optimum into the box.")
    centre = (problem.lower + problem.upper) / 2
    if not close(problem.optimum_x, centre):
        raise Wrong(f"The optimum is at {problem.optimum_x}, but the centre of the box is at {centre}.")
    brownian = partial(algorithms.brownian_pso, w=0.7, c1=1, c2=1, delta=0.3, crossover=0.9)
    contest = compare({"PSO": algorithms.pso, "BMPSO": brownian}, problem, particles=20, runs=15, seed=0)
    outcome = contest.versus("PSO")["outcome"].item()
    if outcome != "loss":
        raise Wrong(f"With the optimum at {centre}, BMPSO gets a {outcome} against PSO. Where is the origin?")
    if not centre.any():
        return "BMPSO loses here. But this middle is the origin too, so try a box that keeps the two apart."
    return "The middle of the box is no help to BMPSO. It is pulled toward the point where all coordinates are 0."


def _near(got: Array, expected: Array) -> bool:
    """Equal to the three decimals that a reply shows, which leaves room for a small guard against T = 0."""
    return bool(np.abs(got - expected).max() <= 1e-3)


@exercise("7.5")
def _(chances: Function) -> str:
    """Each particle's chance 1 − exp(−Q/T), where Q is its energy, and T is its population's mean energy."""
    cases = [[[1.0, 0.0], [0.0, 2.0], [3.0, 4.0]], [[0.1, -0.2, 0.0], [0.0, 0.0, 0.0]]]
    for v in cases:
        energy = np.square(v).sum(axis=1) / 2
        right = 1 - np.exp(-energy / energy.mean())
        answer = chances(np.array(v))
        if answer is None:
            raise Wrong("The result is None. Is the `return` missing?")
        got = np.asarray(answer, dtype=float)
        if got.shape != right.shape:
            raise Wrong(
                f"Give one probability for each particle: v = {v} gave the shape {got.shape}, not {right.shape}."
            )
        if _near(got, right):
            continue
        if _near(got, 1 - right):
            why = "The slow particles get the best chances"
        elif _near(got, 1 - np.exp(-energy / energy.sum())):
            why = "Every chance shrinks as the population grows"
        else:
            why = "That is not 1 − exp(−Q/T)"
        raise Wrong(f"{why}: v = {v} gave {got.round(3)}, not {right.round(3)}.")
    return "Now a particle of average energy is chosen with a probability of 63%, however large its population is."


@exercise("7.6")
def _(contest: Contest) -> str:
    """A contest with equal budgets, between entrants whose runs differ."""
    require_fair(contest, fewest_problems=1, fewest_runs=25, slack=0.001)
    pairs: list[tuple[Runs, Runs]] = []
    for problem in contest.problems:
        pairs.extend(combinations(contest.on(problem).values(), 2))
    if not pairs:
        raise Wrong("No two algorithms ran on the same problem. Give them all to one call of `compare`.")
    if all(np.array_equal(a.history, b.history) for a, b in pairs):
        raise Wrong("All the algorithms made exactly the same runs. Enter both `dppso` and plain PSO.")
    return "That is a fair contest. Would its outcome hold with other settings, or in more dimensions?"


@exercise("7.7")
def _(decimals: float, lowest: float) -> str:
    """How many decimals of e explain a published value below 0, and the lowest value that they give."""
    slips = {11: "With 11 decimals the gap is only 9e-12. Count the digits after the point alone."}
    otherwise = f"With {decimals:g} decimals the lowest value is not −5.90e-11. Try each count in turn."
    expect(decimals, 10, slips, otherwise)

    def is_about(value: float) -> bool:
        return abs(lowest / value - 1) < 0.02

    right = 2.7182818284 - math.e
    if is_about(right):
        return "2.7182818284 − e = −5.9045e-11, which matches all three published digits."
    if is_about(-right):
        why = "has the wrong sign. Subtract the true e from the typed one"
    elif is_about(2.7182818285 - math.e):
        why = "comes from rounding e up. Cut the digits off, without rounding"
    else:
        why = "is not it. At the origin, f is the typed e minus the true e"
    raise Wrong(f"{lowest:.3g} {why}.")

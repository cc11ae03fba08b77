"""Checks for 07_thermodynamics."""

import math
from functools import partial
from itertools import product

import numpy as np

from pso_teach import Problem, algorithms, checks, compare, repeat
from pso_teach.course.exercises.tools import PITS, Function, Wrong, close, expect, fair
from pso_teach.experiment.contest import Contest


def exercise_1(new_sign: Function) -> str:
    for (d_low, d_high), a, share in product([(1.0, 3.0), (0.02, 0.1)], [1, -1], [-0.2, 0.3, 0.8, 1.5]):
        gap = round(d_low + share * (d_high - d_low), 3)
        if gap < d_low:
            right, why = -1, "Inside d_low every particle is repelled"
        elif gap > d_high:
            right, why = 1, "Beyond d_high every particle is attracted"
        else:
            right, why = a, "Between the two distances a particle keeps its sign"
        expect(new_sign(a, gap, d_low, d_high), right, {}, why, f"new_sign{a, gap, d_low, d_high}")
    return "Between the two distances the particle remembers which way it was going."


def exercise_2(d_low: float, d_high: float) -> str:
    greedy = partial(algorithms.molecular_pso, w=0.4, c1=1, c2=1, d_low=d_low, d_high=d_high)
    wins = repeat(greedy, PITS, particles=12, runs=25, seed=0).reached(0.5).sum()
    if wins >= 23:
        return f"{wins} of 25 seeds get there. Look at the curve to see what that cost in precision."
    if d_high < 0.04:
        why = "particles turn back before they reach another pit"
    elif d_high > 0.15:
        why = "particles are sent too far, past the nearby pits"
    else:
        why = "too few particles are repelled" if d_low < 0.03 else "try other distances"
    raise Wrong(f"With d_low={d_low:g} and d_high={d_high:g}, only {wins} of 25 seeds succeed: {why}.")


def exercise_3(resting_place: Function) -> str:
    for inputs in (10, 0.45, 0.5, 0.5), (-2, 0.7, 1.5, 0.3), (3, 1, 1, 2):
        g, w, c1, c2 = inputs
        right = (c1 + c2) * g / (2 * (1 - w) + c1 + c2)
        slips = {
            g: "A particle at g does not stay there",
            w * g: "That is one step from g, and the pulls then bring the particle part of the way back",
            (c1 + c2) * g / (1 - w + c1 + c2): "That takes r1 and r2 as 1, not ½",
        }
        expect(resting_place(*inputs), right, slips, "Eq. 4 would move it from there", f"resting_place{inputs}")
    return "The particle rests at g only if w = 1 or g = 0."


def exercise_4(problem: Problem) -> str:
    if problem.optimum_x is None or problem.dims != 2:
        raise Wrong(f"Give a 2-D problem with a known optimum, not {checks.brief(problem)}.")
    centre = (problem.lower + problem.upper) / 2
    if not close(problem.optimum_x, centre):
        raise Wrong(f"The optimum is at {problem.optimum_x}, but the centre of the box is at {centre}.")
    brownian = partial(algorithms.brownian_pso, w=0.7, c1=1, c2=1, delta=0.3, crossover=0.9)
    contest = compare({"PSO": algorithms.pso, "BMPSO": brownian}, problem, particles=20, runs=15, seed=0)
    outcome = contest.versus("PSO")["outcome"].item()
    if outcome != "loss":
        raise Wrong(f"With the optimum at {centre}, BMPSO gets a {outcome} against PSO. Where is the origin?")
    return "The middle of the box is no help to BMPSO. It is drawn to wherever the coordinates happen to be 0."


def exercise_5(chances: Function) -> str:
    for rows in [[1.0, 0.0], [0.0, 2.0], [3.0, 4.0]], [[0.1, -0.2, 0.0], [0.0, 0.0, 0.0]]:
        q = np.square(rows).sum(axis=1) / 2
        got, right = np.asarray(chances(np.array(rows)), dtype=float), 1 - np.exp(-q / q.mean())
        slips = {
            "The slow particles get the best chances": 1 - right,
            "Every chance shrinks as the population grows": 1 - np.exp(-q / q.sum()),
        }
        if not close(got, right):
            why = next((text for text, value in slips.items() if close(got, value)), "That is not 1 − exp(−Q/T)")
            raise Wrong(f"{why}: v = {rows} gave {got.round(3)}, not {right.round(3)}.")
    return "Now a particle of average energy joins with a chance of 63%, however large its population is."


def exercise_6(contest: Contest) -> str:
    fair(contest, 1, 25, slack=0.001)
    return "That is a fair contest. Would its outcome hold with other settings, or in more dimensions?"


def exercise_7(decimals: float, lowest: float) -> str:
    slips = {11: "With 11 decimals the gap is only 9e-12. Count the digits after the point alone."}
    expect(
        decimals, 10, slips, f"With {decimals:g} decimals the lowest value is not −5.90e-11. Try each count in turn."
    )
    if lowest > 0:
        raise Wrong(f"{lowest:.4g} is positive. Cut the digits off, without rounding, and subtract the true e.")
    if abs(lowest - (2.7182818284 - math.e)) > 1e-14:
        raise Wrong(f"{lowest:.5g} is not it. Compute the lowest value, to four digits or more.")
    return "2.7182818284 − e = −5.9045e-11, which matches all three published digits."

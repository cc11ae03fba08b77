"""The judges of 13_beyond_one_box."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pso_teach import Problem, algorithms, repeat
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import Function, Wrong, close, number
from pso_teach.machinery import checks
from pso_teach.swarm import Array

Point = tuple[float, float]
MINIMA = np.array([(3, 2), (-2.805118, 3.131312), (-3.779310, -3.283186), (3.584428, -1.848126)])  # of `_himmelblau`
BUDGET = 2400  # evaluations, in 13.3


@exercise("13.1")
def _(vmax: float) -> str:
    """The Vmax with which one of 100 settled bits flips, on average."""
    if close(vmax, math.log(99), tolerance=0.005):
        return "With more items Vmax must be larger, but it grows only like the logarithm of their number."
    if vmax <= 0:
        raise Wrong("Vmax limits the size of the velocity, so it is above 0. A bit at 1 has the velocity +Vmax.")
    flips = 100 / (1 + math.exp(min(vmax, 700)))  # a larger power would overflow
    advice = "Raise" if flips > 1 else "Lower"
    if close(vmax, math.log10(99), tolerance=0.005):
        advice = "The logarithm that undoes exp is the natural one. Raise"
    raise Wrong(f"With Vmax = {vmax:g}, {flips:.3g} of the 100 bits come out the other way, on average. {advice} it.")


def _right_to_beats(a: Point, b: Point) -> tuple[bool, str]:
    """Whether a beats b, and the rule that decides it. Each is a cost and a shortfall."""
    a_cost, a_shortfall = a
    b_cost, b_shortfall = b
    if a == b:
        return False, "A tie is not a win"
    if a_shortfall == 0 and b_shortfall == 0:
        return a_cost < b_cost, "Of two feasible points, the cheaper wins"
    if a_shortfall == 0 or b_shortfall == 0:
        rule = "A feasible point beats an infeasible one, whatever they cost and however small the shortfall"
    else:
        rule = "Between two infeasible points only a smaller shortfall wins, and cost does not count"
    return a_shortfall < b_shortfall, rule


@exercise("13.2")
def _(beats: Function) -> str:
    """Which of two points is better under a constraint, tried on every pair of nine points."""
    feasible = [(cost, 0.0) for cost in (3.0, 8.0, -5.0, 1e12)]
    infeasible = [(1.0, 0.5), (9.0, 2.0), (0.5, 2.0), (20.0, 0.25), (-1e12, 1e-12)]
    for a, b in itertools.product([*feasible, *infeasible], repeat=2):
        got = beats(a, b)
        if not isinstance(got, bool | np.bool_):
            raise Wrong(f"beats({a}, {b}) gave {checks.brief(got)}. Return True or False.")
        right, why = _right_to_beats(a, b)
        if got != right:
            raise Wrong(f"{why}: beats({a}, {b}) gave {got}.")
    return "It needs no upper limit and no weight, and it never adds a cost to a shortfall."


def _himmelblau(x: Array) -> float:
    """Himmelblau's function, which has four equally good minima."""
    return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2


def _count_complete_runs(particles: int, w: float) -> tuple[int, int]:
    """In how many of 25 runs each minimum has a personal best near it, and in how many it has a good one there."""
    valleys = Problem(_himmelblau, bounds=(-5, 5), dims=2)
    options: Any = {"topology": "ring", "evaluations": BUDGET, "runs": 25, "seed": 0, "record": True}
    visited = 0
    held = 0
    for result in repeat(algorithms.pso, valleys, particles=particles, w=w, **options):
        assert result.frames is not None
        bests = result.frames.pbest[-1]
        is_good = result.frames.pbest_value[-1] < 0.01
        if _near_every_minimum(bests):
            visited += 1
        if _near_every_minimum(bests[is_good]):
            held += 1
    return visited, held


def _near_every_minimum(points: Array) -> bool:
    """Whether each minimum has one of the points within 1 of it."""
    for minimum in MINIMA:
        distances = np.linalg.norm(points - minimum, axis=1)
        if not (distances < 1).any():
            return False
    return True


@exercise("13.3")
def _(particles: float, w: float) -> str:
    """A size and a w with which a ring holds all four minima, in 20 of 25 runs."""
    if not 3 <= particles <= BUDGET / 2 or particles % 1 != 0:
        raise Wrong(f"particles = {particles:g} does not fit. Give a whole number from 3 to {BUDGET // 2}.")
    if not 0 <= w <= 1.2:
        raise Wrong(f"w = {w:g} is not on the slider. Give a number from 0 to 1.2.")
    visited, held = _count_complete_runs(int(particles), w)
    if held >= 20:
        return f"{held} of the 25 runs hold all four. A long ring makes many groups, and a low w lets each settle soon."
    said = f"{held} of the 25 runs hold all four minima, and you need 20."
    if 25 - visited > visited - held:
        raise Wrong(f"{said} In {25 - visited}, some minimum has no personal best within 1 of it. Use more particles.")
    if particles > 110:
        advice = "Use fewer particles, so that each gets more steps"
    elif 0.35 <= w <= 0.55:
        advice = "This w is about right, so use more particles: each valley then gets more groups"
    elif w < 0.35:
        advice = "Raise w, so that a group does not stop too early"
    else:
        advice = "Lower w, to settle sooner"
    raise Wrong(f"{said} In {visited - held}, each has a personal best near it, but not all get below 0.01. {advice}.")


def _dominates(q: Point, p: Point) -> bool:
    """Whether q is no worse than p in both objectives, and is not the same point."""
    return q != p and q[0] <= p[0] and q[1] <= p[1]


def _how_it_dominates(q: Point, p: Point, points: Sequence[Point]) -> str:
    """Words about q, which hint at why an answer has missed that it dominates p."""
    if q[0] == p[0] or q[1] == p[1]:
        return "is equal in one objective and lower in the other"
    if points.index(q) > points.index(p):
        return "comes later in the list"
    return "is lower in both"


@exercise("13.4")
def _(non_dominated: Function) -> str:
    """The points of a list that no other point of it dominates."""
    cases = (
        [(1, 5), (2, 3), (4, 4), (6, 1)],
        [(4, 4), (1, 5), (2, 3), (6, 1)],
        [(2, 3), (2, 4), (1, 7)],
        [(2, 3), (5, 3), (7, 1)],
        [(5, 5), (6, 4), (4, 6), (2, 4), (2, 1), (3, 1), (0, 9)],
        [(3, 3)],
    )
    for points in cases:
        got = non_dominated(list(points))
        call = f"non_dominated({points})"
        try:
            kept = [tuple(point) for point in got]
        except TypeError:
            raise Wrong(f"{call} gave {checks.brief(got)}. Return a list of the points themselves.") from None
        if any(point not in points or kept.count(point) > 1 for point in kept):
            raise Wrong(f"{call} gave {checks.brief(got)}. Return only points from the list, each at most once.")
        for p in points:
            better = [q for q in points if _dominates(q, p)]
            if p not in kept and not better:
                raise Wrong(f"{call} drops {p}, which no other point dominates.")
            if p in kept and better:
                q = better[0]
                how = _how_it_dominates(q, p, points)
                raise Wrong(f"{call} keeps {p}. But {q}, which {how}, dominates it.")
    return "A later point can dominate an earlier one. Better in one objective is enough, if the other is equal."


@exercise("13.5")
def _(blend: Function) -> str:
    """A blend of two losses whose lowest point can be moved along the whole front."""
    # The towns are 2 apart. A place is so far along the road between them, and so far to its side.
    along_grid, aside_grid = np.meshgrid(np.linspace(-1, 3, 201), [0, 0.1, 0.3, 1, 3])
    along = along_grid.ravel()
    aside = aside_grid.ravel()

    def losses_for(town: float) -> list[float]:
        losses = 1 - np.exp(-((along - town) ** 2) - aside**2)
        return losses.tolist()

    f1 = losses_for(town=0)
    f2 = losses_for(town=2)
    found = []
    for tenths in range(1, 10):
        share = tenths / 10
        blended = [number(blend(a, b, share)) for a, b in zip(f1, f2, strict=True)]
        k = int(np.argmin(blended))
        is_between_the_towns = aside[k] == 0 and -0.01 < along[k] < 2.01
        if not is_between_the_towns:
            raise Wrong(f"With share = {share:g} your blend is lowest at ({f1[k]:.3f}, {f2[k]:.3f}), off the front.")
        found.append(along[k])
    middle = {place for place in found if 0.2 < place < 1.8}
    if not middle:
        raise Wrong("Every share from 0.1 to 0.9 puts the mast within 0.2 of a town. Reach the places between them.")
    if len(middle) < 5:
        raise Wrong(f"The shares 0.1 to 0.9 give too few different places between the towns: {len(middle)}, not 5.")
    return "Each share picks one point of the front, so each point needs a run. The archive needed only one run."

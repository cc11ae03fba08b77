"""Checks for 09_hidden_settings."""

import math
from functools import partial
from typing import Any

import numpy as np

from pso_teach import algorithms, checks, compare, problems
from pso_teach.course.exercises.tools import Function, Wrong, close, expect, number

HIDDEN = ("walls", "vmax", "start", "start_speed", "particles", "topology")


def exercise_1(share: float) -> str:
    inside = 0.8**30
    slips = {
        0.8: "That holds in one dimension. A point must be clear of the walls in all 30 coordinates at once.",
        0.9**30: "Each coordinate has two walls, and each takes a tenth of its range.",
        1 - inside: "That is the share near a wall. The question asks for the rest.",
        100 * inside: "That is a percentage. Give a share from 0 to 1.",
    }
    expect(
        share, inside, slips, f"{share:g} is not it. Find the chance for one coordinate, then for two.", tolerance=0.05
    )
    return "About one point in 800. In thirty dimensions, nearly everywhere is near a wall."


def exercise_2(angle: float) -> str:
    valley = problems.ellipsoid().rotated(seed=2)
    directions = np.arange(0, 180, 0.1)
    floor = min(directions, key=lambda a: valley([math.cos(math.radians(a)), math.sin(math.radians(a))]))
    miss = abs((angle - floor + 45) % 90 - 45)
    if miss < 1:
        return "One of the swarm's axes now runs along the valley. In 30-D there would be 435 angles to find."
    if miss < 5:
        raise Wrong(f"{angle:g}° is close, but this valley forgives less than a degree. Try the neighbouring angles.")
    raise Wrong(f"At {angle:g}° both of the swarm's axes cross the valley. Look at the slope of the dark band.")


def exercise_3(reflect: Function) -> str:
    cases = {(5.5, 2.0, -5.0, 5.0): (4.5, -2.0), (0.25, -3.0, 1.0, 8.0): (1.75, 3.0), (2.0, 3.0, 1.0, 8.0): (2.0, 3.0)}
    for inputs, expected in cases.items():
        x, v, low, high = inputs
        got = reflect(*inputs)
        if np.shape(got) != (2,):
            raise Wrong(f"reflect{inputs} gave {checks.brief(got)}. Return two numbers: the position and the velocity.")
        new_x, new_v = number(got[0], "The position"), number(got[1], "The velocity")
        if close((new_x, new_v), expected):
            continue
        if low < x < high:
            why = "Inside the box nothing should change"
        elif not low <= new_x <= high:
            why = "The particle is still outside"
        elif new_x in (low, high):
            why = "The particle stops on the wall, but should come back as far as it overshot"
        elif close(new_x, expected[0]):
            why = "The position is right, but the velocity must turn round"
        else:
            why = "That is not the mirror image"
        raise Wrong(f"{why}: reflect{inputs} gave ({new_x:g}, {new_v:g}), not {expected}.")
    return "A mirror keeps the particle moving, so no coordinate gets stuck on the wall."


def exercise_4(guide: Function) -> str:
    for values in [5.0, 4.0, 2.0, 3.0, 6.0, 1.0], [1.0, 6.0, 3.0, 2.0, 4.0, 5.0]:
        n = len(values)
        for i in range(n):
            heard = [(i - 1) % n, i, (i + 1) % n]
            best = min(heard, key=values.__getitem__)
            got = number(guide(i, np.array(values)))
            if got in (best, best - n):
                continue
            if got % n not in heard:
                why = "That is no neighbour"
            elif best == i:
                why = "A particle also knows its own best"
            elif abs(best - i) > 1:
                why = "The first particle and the last are neighbours too"
            else:
                why = "Another neighbour has a lower value"
            raise Wrong(f"{why}: guide({i}, {values}) gave {got:g}, not {best}.")
    return "The ring is closed. It was a chain, whose two ends were twice as far apart as any pair on a ring."


def exercise_5(for_low: Any, for_high: Any) -> str:
    bowl = problems.sphere(10, bounds=(-5, 5)).shifted(1.7)
    entries = {f"w = {w}": partial(algorithms.pso, w=w) for w in (0.5, 0.8)}
    for winner, loser, options in ("w = 0.5", "w = 0.8", for_low), ("w = 0.8", "w = 0.5", for_high):
        if not isinstance(options, dict) or not set(options) <= set(HIDDEN):
            raise Wrong(f"{checks.brief(options)} should be a dict with no keys but {', '.join(HIDDEN)}.")
        row = compare(entries, bowl, evaluations=3000, runs=25, seed=0, **options).versus(loser).iloc[0]
        if row["outcome"] != "win":
            medians = f"its median is {row['median']:.2g}, against {row['baseline median']:.2g}"
            raise Wrong(f"With {options}, {winner} does not win by the rank test: {medians}.")
    return "Two honest studies, with opposite conclusions. Only the settings that neither mentions tell them apart."

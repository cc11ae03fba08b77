"""Checks for 09_hidden_settings."""

import math
from functools import partial
from typing import Any

import numpy as np

from pso_teach import algorithms, compare, problems
from pso_teach.course.exercises.tools import Function, Wrong, close, number
from pso_teach.machinery import checks

HIDDEN = ("walls", "vmax", "start", "start_speed", "particles", "topology")


def exercise_1(share: float) -> str:
    inside = 0.8**30
    if close(share, inside, 0.05) or share == round(inside, 3):
        return "About one point in 800. In thirty dimensions, nearly everywhere is near a wall."
    slips = {
        0.8: "That holds in one dimension. A point must be clear of the walls in all 30 coordinates at once.",
        0.9**30: "Each coordinate has two walls, and each takes a tenth of its range.",
        1 - inside: "That is the share near a wall. The question asks for the rest.",
        100 * inside: "That is a percentage. Give a share from 0 to 1.",
    }
    for value, why in slips.items():
        if close(share, float(f"{value:.3g}"), 5e-4) or close(share, value, 5e-4):  # a guess nearby is no such slip
            raise Wrong(why)
    side = "high" if share > inside else "low"
    raise Wrong(f"{share:g} is too {side}. Find the chance for one coordinate, then for two.")


def exercise_2(angle: float) -> str:
    valley = problems.ellipsoid().rotated(seed=2)
    directions = np.arange(0, 180, 0.1)
    floor = min(directions, key=lambda a: valley([math.cos(math.radians(a)), math.sin(math.radians(a))]))
    miss = abs((angle - floor + 45) % 90 - 45)
    if miss < 1:
        return "One of the swarm's axes now runs along the valley. In 30-D there would be 435 angles to find."
    if miss < 5:
        raise Wrong(f"{angle:g}° is close, within 5°. Move a degree at a time, and see where the median ends lowest.")
    raise Wrong(f"At {angle:g}° both of the swarm's axes cross the valley. Look at the slope of the dark band.")


def exercise_3(reflect: Function) -> str:
    cases = {
        (5.5, 2.0, -5.0, 5.0): (4.5, -2.0),
        (0.25, -3.0, 1.0, 8.0): (1.75, 3.0),
        (2.0, 3.0, 1.0, 8.0): (2.0, 3.0),
        (-2.0, -1.0, -5.0, 5.0): (-2.0, -1.0),
        (10.0, 4.0, 1.0, 8.0): (6.0, -4.0),
        (-6.5, -2.0, -5.0, 5.0): (-3.5, 2.0),
    }
    for inputs, expected in cases.items():
        x, v, low, high = inputs
        got = reflect(*inputs)
        if np.shape(got) != (2,):
            raise Wrong(f"reflect{inputs} gave {checks.brief(got)}. Return two numbers: the position and the velocity.")
        new_x, new_v = number(got[0], "The position"), number(got[1], "The velocity")
        if close((new_x, new_v), expected, 1e-5):
            continue
        if low < x < high:
            why = "Inside the box nothing should change"
        elif not low <= new_x <= high:
            why = "The particle is still outside"
        elif new_x in (low, high):
            why = "The particle is left on the wall, but should come back as far as it went through"
        elif not close(new_x, expected[0], 1e-5):
            why = "That is not the mirror image"
        elif new_v * v < 0:
            why = "The position and the direction are right, but the speed must stay the same"
        else:
            why = "The position is right, but the velocity must turn round"
        raise Wrong(f"{why}: reflect{inputs} gave ({new_x:g}, {new_v:g}), not {expected}.")
    return "A mirror keeps the particle moving, so no coordinate gets stuck on the wall."


def exercise_4(guide: Function) -> str:
    swarms = [5.0, 4.0, 2.0, 3.0, 6.0, 1.0], [1.0, 6.0, 3.0, 2.0, 4.0, 5.0], [3.5, 7.5, 6.5, 1.5, 5.5, 4.5, 0.5, 2.5]
    cases = [(i, values, number(guide(i, np.array(values)))) for values in swarms for i in range(len(values))]

    def ring(i: int, values: list[float], steps: tuple[int, ...] = (-1, 0, 1)) -> list[int]:
        """The particles that i hears, the best first."""
        return sorted(((i + step) % len(values) for step in steps), key=values.__getitem__)

    # A cause is named only if it explains every answer.
    causes: dict[str, Function] = {
        "That is the best value, but the task asks for the particle's number": lambda i, f: f[ring(i, f)[0]],
        "That particle has the highest value of the three, and the best is the lowest": lambda i, f: ring(i, f)[-1],
        "A particle also knows its own best": lambda i, f: ring(i, f, (-1, 1))[0],
    }
    wrong = [(i, f, got) for i, f, got in cases if got not in (ring(i, f)[0], ring(i, f)[0] - len(f))]
    if wrong:
        i, values, got = wrong[0]
        if named := [why for why, rule in causes.items() if all(said == rule(j, f) for j, f, said in cases)]:
            why = named[0]
        elif got not in range(-len(values), len(values)):
            why = f"The particles are numbered from 0 to {len(values) - 1}"
        elif got % len(values) not in ring(i, values):
            why = "That is no neighbour"
        elif all(abs(ring(j, f)[0] - j) > 1 for j, f, _ in wrong):
            why = "The first particle and the last are neighbours too"
        elif ring(i, values)[0] == i:
            why = "The particle's own best has a lower value"
        else:
            why = "Another neighbour has a lower value"
        raise Wrong(f"{why}: guide({i}, {values}) gave {got:g}, not {ring(i, values)[0]}.")
    return "The ring is closed. It was a chain, whose two ends were twice as far apart as any pair on a ring."


def exercise_5(for_low: Any, for_high: Any) -> str:
    bowl = problems.sphere(10, bounds=(-5, 5)).shifted(1.7)
    entries = {f"w = {w}": partial(algorithms.pso, w=w) for w in (0.5, 0.8)}
    for winner, loser, options in ("w = 0.5", "w = 0.8", for_low), ("w = 0.8", "w = 0.5", for_high):
        if not isinstance(options, dict) or not set(options) <= set(HIDDEN):
            raise Wrong(f"{checks.brief(options)} should be a dict with no keys but {', '.join(HIDDEN)}.")
        row = compare(entries, bowl, evaluations=3000, runs=25, seed=0, **options).versus(loser).iloc[0]
        said = f"With {options}, {winner} does not win by the rank test"
        if row["outcome"] == "tie":
            raise Wrong(f"{said}. It is a tie: p is {row['p']:.2g}, and a win needs less than 0.05.")
        if row["outcome"] == "loss":
            raise Wrong(f"{said}. It loses, so these options suit the study in which {loser} wins.")
    return "Two honest studies, with opposite conclusions. Only the settings that neither mentions tell them apart."

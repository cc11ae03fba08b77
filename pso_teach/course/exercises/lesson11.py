"""Checks for 11_your_own."""

import math

import numpy as np

from pso_teach import algorithms, problems, repeat, toy_swarm
from pso_teach.course.exercises.tools import Function, Wrong, alike, close, expect, moves, number
from pso_teach.machinery import EVALUATIONS

VILLAGES = np.array([[0, 0], [8, 0], [1, 2], [2, 1], [4, 6]])


def exercise_1(reach: Function) -> str:
    for x in [1.0, 1.0], [7.0, 4.0], [4.0, -2.0]:
        distances = np.linalg.norm(VILLAGES - x, axis=1)
        slips = {
            distances.sum(): "That is the sum of the distances",
            distances.min(): "That is the nearest village",
            distances.max() ** 2: "That is the square of the distance",
        }
        expect(reach(np.array(x)), distances.max(), slips, "That is not the reach", f"reach({x})")
    return "Now make it a Problem, with bounds=(0, 8) and dims=2, and explore it."


def exercise_2(weight: float) -> str:
    if close(weight, 6, 0.01):
        return "The fine must be as steep as the cost is at the border. Beyond that, no more is needed."
    if weight < 6:
        raise Wrong(
            f"With a weight of {weight:g} the lowest point is x = {max(0, weight / 2):g}, which breaks the rule."
        )
    raise Wrong(f"A weight of {weight:g} does hold x at 3, but so does a smaller one.")


def exercise_3(can: Function) -> str:
    def value(radius: float, height: float) -> float:
        return number(can(np.array([radius, height])))

    def area(radius: float, height: float) -> float:
        return 2 * math.pi * radius * (radius + height)

    for x in (5.0, 10.0), (4.0, 7.0), (3.0, 15.0):
        if not close(value(*x), area(*x)):
            why = "gets a reward for its spare room" if value(*x) < area(*x) else "is fined"
            raise Wrong(
                f"The can {list(x)} holds enough, yet it {why}: {value(*x):.4g}, for an area of {area(*x):.4g}."
            )
    best = (330 / (2 * math.pi)) ** (1 / 3)
    for x in (1.0, 1.0), (2.0, 4.0), (3.0, 6.0), (3.6, 7.2):
        if value(*x) < area(best, 2 * best):
            raise Wrong(f"The can {list(x)} is too small, yet its {value(*x):.4g} beats every legal can. Fine it more.")
    return "A legal design pays nothing and earns nothing. The best can is as tall as it is wide."


def exercise_4(shortcut_pso: Function) -> str:
    # gbest is 0. From 4 the midpoint is the pit at 2, which is better. From 1 it is the hill at 0.5, which is worse.
    where = "On 1-D Rastrigin with gbest at 0, the particle at"
    settings = {"w": 0.5, "c1": 1.0, "c2": 2.0}
    swarm = toy_swarm([[4.0], [1.0], [0.0]], v=0.5, pbest=[[1.0], [-0.99], [0.0]], problem=problems.rastrigin(1))
    got, plain = moves(shortcut_pso, swarm, 600, **settings), moves(algorithms.pso, swarm, 600, **settings)
    if not np.allclose(got[:, 0], 2):
        raise Wrong(
            f"{where} 4 should move to the midpoint 2, which beats its present value. It went to {got[0, 0]:.3g}."
        )
    if np.allclose(got[:, 1], 0.5):
        raise Wrong(f"{where} 1 moved to the midpoint 0.5, although that is worse.")
    if np.allclose(got[:, 1], 1):
        raise Wrong(f"{where} 1 did not move. `steer` only sets the velocity.")
    if not alike(got[:, [1, 4]], plain[:, [1, 4]]):
        raise Wrong(f"{where} 1 should take plain PSO's step, with {settings}.")
    before = swarm.machinery.counts[EVALUATIONS]
    shortcut_pso(swarm, np.random.default_rng(0), **settings)
    if (spent := int(swarm.machinery.counts[EVALUATIONS] - before)) > swarm.particles:
        raise Wrong(f"Three particles took {spent} evaluations, where three will do. See `swarm.value`.")
    return "Each look costs an evaluation, so compare it with plain PSO on equal evaluations, not iterations."


def exercise_5(my_variant: Function) -> str:
    bowl = problems.sphere(3, bounds=(-5, 5)).shifted((1.7, -2.3, 3.1))
    options = {"runs": 5, "seed": 0, "evaluations": 1500, "compiled": False}
    first, again, plain = (repeat(entry, bowl, **options).fun for entry in (my_variant, my_variant, algorithms.pso))
    if not np.array_equal(first, again):
        raise Wrong("On a 3-D bowl, the same seed gave two different results. Draw every random number from `rng`.")
    if np.array_equal(first, plain):
        raise Wrong("On a 3-D bowl, every run ends exactly where plain PSO's does. Change something.")
    if (median := np.median(first)) > 0.1:
        raise Wrong(f"On a 3-D bowl, 1,500 evaluations end at {median:.2g}: little or no better than guessing.")
    return (
        "It is repeatable, it differs from plain PSO, and it optimises. Whether it is better is for the audit to say."
    )

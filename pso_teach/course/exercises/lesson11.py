"""The judges of 11_your_own."""

import math

import numpy as np

from pso_teach import algorithms, problems, repeat, toy_swarm
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import ROUNDING, Function, Wrong, alike, close, expect, moves, number, told_apart
from pso_teach.machinery import EVALUATIONS

VILLAGES = np.array([[0, 0], [8, 0], [1, 2], [2, 1], [4, 6]])


@exercise("11.1")
def _(reach: Function) -> str:
    """An objective: the distance from a point to the furthest village."""
    for x in [1.0, 1.0], [7.0, 4.0], [4.0, -2.0]:
        distances = np.linalg.norm(VILLAGES - x, axis=1)
        slips = {
            distances.sum(): "That is the sum of the distances",
            distances.min(): "That is the nearest village",
            distances.max() ** 2: "That is the square of the distance",
        }
        otherwise = "That is not the distance to the furthest village"
        expect(reach(np.array(x)), distances.max(), slips, otherwise, call=f"reach({x})", tolerance=ROUNDING)
    return "Now make it a Problem, with bounds=(0, 8) and dims=2, and explore it."


@exercise("11.2")
def _(weight: float) -> str:
    """The smallest weight of a penalty that keeps the lowest point feasible."""
    if 5.9999 <= weight <= 6.06:
        return "At x = 3 the cost has a slope of 6, so the penalty must be at least as steep."
    if weight < 6:
        raise Wrong(f"With a weight of {weight:g} the lowest point is x = {weight / 2:g}, which breaks the rule.")
    raise Wrong(f"A weight of {weight:g} does keep x at 3, but so does a smaller one.")


def _area(radius: float, height: float) -> float:
    return 2 * math.pi * radius * (radius + height)


def _volume(radius: float, height: float) -> float:
    return math.pi * radius**2 * height


def _value(can: Function, radius: float, height: float) -> float:
    """What the student's objective gives for one can."""
    return number(can(np.array([radius, height])))


def _check_feasible_can(can: Function, radius: float, height: float) -> None:
    """Require the value of a can that holds enough to be its area."""
    got = _value(can, radius, height)
    area = _area(radius, height)
    if close(got, area):
        return
    just_enough = (4.0, 330.000001 / (16 * math.pi))  # a can with no spare room
    if got > area:
        why = "it pays a penalty"
    elif close(_value(can, *just_enough), _area(*just_enough), tolerance=1e-4):
        why = "it gets a reward for its extra volume"
    else:
        why = "its value is less than its area"  # spare room is not the cause
    got_text, area_text = told_apart(got, area)
    raise Wrong(f"The can {[radius, height]} holds enough, yet {why}: {got_text}, for an area of {area_text}.")


def _small_cans() -> list[tuple[float, float]]:
    """The radius and height of many cans that hold too little."""
    cans = [(1.0, 1.0)]
    for hundredths in range(100, 375):
        radius = hundredths / 100
        cans.append((radius, 2 * radius))  # for each volume, the cheapest can is as tall as it is wide
    cans.append((3.743, 7.486))  # it lacks half a cm³
    return cans


def _check_small_cans(can: Function) -> None:
    """Require every can that is too small to pay a penalty, so large that it loses to the best feasible can."""
    small = _small_cans()
    without_penalty = [x for x in small if _value(can, *x) <= _area(*x)]
    if without_penalty:
        x = without_penalty[0]
        raise Wrong(f"The can {list(x)} holds only {_volume(*x):.4g} cm³ of the 330, yet it pays no penalty.")

    cheapest = min(small, key=lambda x: _value(can, *x))
    best_radius = (330 / (2 * math.pi)) ** (1 / 3)
    best_feasible_area = _area(best_radius, 2 * best_radius)
    value = _value(can, *cheapest)
    if value < best_feasible_area:
        value_text, feasible_text = told_apart(value, best_feasible_area)
        raise Wrong(
            f"The can {list(cheapest)} is too small, at {_volume(*cheapest):.4g} cm³, yet its {value_text} beats "
            f"the best feasible can's {feasible_text}. Raise the penalty."
        )


@exercise("11.3")
def _(can: Function) -> str:
    """An objective for a can of 330 cm³: its area, and a penalty if it holds too little."""
    for radius, height in (5.0, 10.0), (4.0, 7.0), (3.0, 15.0), (3.75, 7.48), (20.0, 20.0):
        _check_feasible_can(can, radius, height)
    _check_small_cans(can)
    return "A feasible can now gets no penalty and no reward. The best can is as tall as it is wide."


@exercise("11.4")
def _(shortcut_pso: Function) -> str:
    """A variant that jumps halfway to gbest if that is better, and otherwise takes plain PSO's step."""
    # From 5 the midpoint is the pit at 3, which is better. From 2 it is the hill at 1.5, which is worse.
    where = "On a 1-D Rastrigin with gbest at 1, the particle at"
    settings = {"w": 0.5, "c1": 1.0, "c2": 2.0}
    pits = problems.rastrigin(1).shifted(1)
    swarm = toy_swarm([[5.0], [2.0], [1.0]], v=0.5, pbest=[[2.0], [0.01], [1.0]], problem=pits)
    got = moves(shortcut_pso, swarm, count=600, **settings)
    plain = moves(algorithms.pso, swarm, count=600, **settings)
    # The columns of those two: x of each particle, named by where it starts, and then v of each.
    x_from_5, x_from_2, x_from_1, _, v_from_2, _ = range(6)

    if not np.allclose(got[:, x_from_5], 3):
        worst_try = np.abs(got[:, x_from_5] - 3).argmax()
        went = got[worst_try, x_from_5]
        raise Wrong(f"{where} 5 should move to the midpoint 3, which beats its present value. It went to {went:g}.")
    if np.allclose(got[:, x_from_2], 1.5):
        raise Wrong(f"{where} 2 moved to the midpoint 1.5, although that is worse.")
    if np.allclose(got[:, x_from_2], 2):
        kept_its_velocity = np.allclose(got[:, v_from_2], 0.5)
        why = "It should take plain PSO's step." if kept_its_velocity else "`steer` only sets the velocity."
        raise Wrong(f"{where} 2 did not move. {why}")
    if not alike(got[:, [x_from_2, v_from_2]], plain[:, [x_from_2, v_from_2]]):
        raise Wrong(f"{where} 2 should take plain PSO's step, with {settings}.")
    if not np.allclose(got[:, x_from_1], plain[:, x_from_1]):
        raise Wrong(f"{where} 1 is its own midpoint. An equal value is not better, so it should take plain PSO's step.")

    before = swarm.machinery.counts[EVALUATIONS]
    shortcut_pso(swarm, np.random.default_rng(0), **settings)
    spent = int(swarm.machinery.counts[EVALUATIONS] - before)
    if spent > swarm.particles:
        raise Wrong(f"Three particles used {spent} evaluations, but three are enough. See `swarm.value`.")
    return "Each midpoint costs an evaluation. So compare this with plain PSO on equal evaluations, not iterations."


@exercise("11.5")
def _(my_variant: Function) -> str:
    """Any variant that replays from its seed, differs from plain PSO, and optimises."""
    bowl = problems.sphere(3, bounds=(-5, 5)).shifted((1.7, -2.3, 3.1))
    options = {"runs": 5, "seed": 0, "evaluations": 1500, "compiled": False}
    first = repeat(my_variant, bowl, **options).fun
    again = repeat(my_variant, bowl, **options).fun
    plain = repeat(algorithms.pso, bowl, **options).fun
    if not np.array_equal(first, again):
        raise Wrong(
            "On a 3-D bowl, the same seed gave two different results. "
            "Draw every random number from `rng`, and keep any notes in `swarm.memory`."
        )
    if np.array_equal(first, plain):
        raise Wrong("On a 3-D bowl, every run ends exactly where plain PSO's does. Change something.")
    median = np.median(first)
    if median > 0.1:
        raise Wrong(
            f"On a 3-D bowl, 1,500 evaluations end at a median of {median:g}: little or no better than guessing. "
            "Reach 0.1 or less."
        )
    return "It is repeatable, it differs from plain PSO, and it optimises. Now `audit` it, in JupyterLab."

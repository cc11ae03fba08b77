"""The judges of 01_particle_swarm."""

from functools import partial
from typing import Any

import numpy as np

from pso_teach import algorithms, problems, repeat
from pso_teach.course.diagnosis import diagnose
from pso_teach.course.diagnosis.outcomes import remarks
from pso_teach.course.exercises.advice import Merit, advice, how_it_fails, merit
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import ROUNDING, Function, Wrong, close, expect
from pso_teach.course.practice.question import Question
from pso_teach.machinery.checks import brief

EXAM = Question(  # of exercise 1.5
    title="Exercise 1.5", maximize=True, centre=2, height=2,
    x=[-5, 3, 4], v=[-1, 3, -2], w=0.5, c1=2, c2=1, r1=[0.7, 0.5], r2=[0.3, 0.8],
)  # fmt: skip


@exercise("1.1")
def _(new_x: float) -> str:
    """One step of one particle, worked by hand."""
    slips = {
        1.0: "1 is the new velocity. Add it to the old position, 2.",
        2.5: "You get 2.5 if the inertia w·v is missing.",
        2.0: "2 is where it started. Does each pull point to its best? It is pbest − x, not x − pbest.",
        4.0: "Did you add the old velocity? Find the new velocity first, and add that to x.",
        4.25: "Are the pulls swapped? r1 goes with the personal best, and r2 with the global best.",
        4.5: "Is w missing? The inertia is w·v, and not all of v.",
    }
    otherwise = f"{new_x:g} is not it. Work out the three arrows one at a time."
    expect(new_x, 3, slips, otherwise, tolerance=1e-5)
    return "The arrows are 0.5, −0.5 and 1, so the particle moves by 1."


@exercise("1.2")
def _(w: float, c1: float, c2: float) -> str:
    """Settings with which most of 25 seeds reach 1e-9 on a bowl, in 30 iterations."""
    target = 1e-9
    bowl = problems.sphere(bounds=(-5, 5)).shifted((1.7, -2.3))
    race = partial(repeat, algorithms.pso, bowl, runs=25, seed=0, iterations=30)
    given = {"w": w, "c1": c1, "c2": c2}
    runs = race(record=True, **given)
    wins = runs.reached(target).sum()
    if wins > 12:
        return f"{wins} of 25 seeds get there. On a bowl it is good to gather fast. Among pits it is not."

    def merit_of(**settings: float) -> Merit:
        return merit(race(**settings), target)

    next_try = advice(given, good={"w": 0.3, "c1": 1, "c2": 1.5}, merit_of=merit_of)
    raise Wrong(f"{how_it_fails(runs, target)} {next_try}")


@exercise("1.3")
def _(new_velocity: Function) -> str:
    """Eq. 1 as a function, for one coordinate."""
    cases = [(2, 1, 1, 4, 0.7, 1.3, 1.9, 0.2, 0.6), (-3, 0.5, 2, -1, 0.4, 2, 0.5, 0.9, 0.3)]
    for inputs in cases:
        x, v, pbest, gbest, w, c1, c2, r1, r2 = inputs
        inertia = w * v
        cognitive = c1 * r1 * (pbest - x)
        social = c2 * r2 * (gbest - x)
        slips = {
            inertia - cognitive - social: "Both pulls point away from their bests",
            v + cognitive + social: "The old velocity is not multiplied by w",
            x + inertia + cognitive + social: "That is the new position, not the velocity",
            inertia + cognitive + c2 * r1 * (gbest - x): "Both pulls use r1",
        }
        got = new_velocity(*inputs)
        right = inertia + cognitive + social
        expect(got, right, slips, "That is not Eq. 1", call=f"new_velocity{inputs}", tolerance=ROUNDING)
    return "That one line decides how every particle moves."


def _pair(returned: Any) -> Any:
    """What `remember` returned, if that is two things."""
    if not isinstance(returned, tuple | list) or len(returned) != 2:
        raise Wrong(f"remember should always return the best and its value, but it returned {brief(returned)}.")
    if callable(returned[0]):
        raise Wrong("remember returned a method in place of a position. To call a method, put brackets after it.")
    return returned


@exercise("1.4")
def _(remember: Function) -> str:
    """The update of a personal best: it takes a better point as a copy, and ignores a worse one."""
    x = np.array([1.0, 2.0])
    best, value = _pair(remember(x, 5.0, np.array([3.0, 3.0]), 18.0))
    if not close(best, [1, 2]) or value != 5:
        raise Wrong("At x = [1, 2] the value 5 beats the old 18, so both the best and its value must change.")
    x += 10
    if not close(best, [1, 2]):
        why = "it is the same array as x." if best is x else "in numpy, a slice holds the same array as x."
        raise Wrong(f"The best was [1, 2], and moved to [11, 12] when the particle flew on: {why}")
    best, value = _pair(remember(x, 265.0, best, value))
    if not close(best, [1, 2]) or value != 5:
        raise Wrong("At x = [11, 12] the value 265 is worse than 5, so the best and its value must both stay.")
    return "A best must be a copy. Otherwise pbest − x is always zero, and there is no cognitive pull."


@exercise("1.5")
def _(my_table: Any) -> str:
    """Two iterations of three particles, worked by hand."""
    reply = EXAM.check(my_table)
    if reply.status == "blank":
        raise NotImplementedError
    assert reply, reply.text
    return "Every cell is right. That is the table that an exam asks for."


@exercise("1.6")
def _(own_pso: Function) -> str:
    """A whole loop, in any style."""
    reply = diagnose(own_pso)
    if reply.status == "blank":
        raise NotImplementedError
    if reply.status == "unsure":
        raise Wrong(f"I cannot tell whether this is plain PSO. {reply.text}")
    assert reply, reply.text
    unused_arguments = remarks(own_pso)
    assert not unused_arguments, f"The particles move as they should. {' '.join(unused_arguments)}"
    return f"You have written PSO. {reply.text}"

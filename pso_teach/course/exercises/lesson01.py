"""Checks for 01_particle_swarm."""

import numpy as np

from pso_teach import algorithms, problems, repeat
from pso_teach.course.exercises.tools import Function, Wrong, close, expect


def exercise_1(new_x: float) -> str:
    slips = {
        1.0: "1 is the new velocity. Add it to the old position, 2.",
        2.5: "The pulls are right, but the inertia w·v is missing.",
        2.0: "A pull points from the particle to the best: pbest − x, not x − pbest.",
    }
    expect(new_x, 3, slips, f"{new_x:g} is not it. Work out the three arrows one at a time.")
    return "The arrows are 0.5, −0.5 and 1, so the particle moves by 1."


def exercise_2(w: float, c1: float, c2: float) -> str:
    settings = {"w": w, "c1": c1, "c2": c2}
    bowl = problems.sphere(bounds=(-5, 5)).shifted((1.7, -2.3))
    runs = repeat(algorithms.pso, bowl, runs=25, seed=0, iterations=30, record=True, **settings)
    wins = runs.reached(1e-9).sum()
    if wins > 12:
        return f"{wins} of 25 seeds get there. A smooth bowl rewards a greedy swarm; the pits would punish it."
    speeds = [np.abs(result.frames.v[-1]).mean() for result in runs if result.frames]
    frozen = np.median(speeds) < 1e-9 or c2 < 0.2
    why = "the swarm stalls before it arrives, so pull harder" if frozen else "the swarm is still moving, so calm it"
    raise Wrong(f"With {settings}, only {wins} of 25 seeds reach 1e-9: {why}.")


def exercise_3(new_velocity: Function) -> str:
    for inputs in (2, 1, 1, 4, 0.7, 1.3, 1.9, 0.2, 0.6), (-3, 0.5, 2, -1, 0.4, 2, 0.5, 0.9, 0.3):
        x, v, pbest, gbest, w, c1, c2, r1, r2 = inputs
        inertia, memory, social = w * v, c1 * r1 * (pbest - x), c2 * r2 * (gbest - x)
        slips = {
            inertia - memory - social: "Both pulls point away from their bests",
            v + memory + social: "The old velocity is not multiplied by w",
            x + inertia + memory + social: "That is the new position, not the velocity",
            inertia + memory + c2 * r1 * (gbest - x): "Both pulls use r1",
        }
        expect(new_velocity(*inputs), inertia + memory + social, slips, "That is not Eq. 1", f"new_velocity{inputs}")
    return "That one line is the whole of PSO's steering."


def exercise_4(remember: Function) -> str:
    x = np.array([1.0, 2.0])
    best, value = remember(x, 5.0, np.array([3.0, 3.0]), 18.0)
    if not close(best, [1, 2]) or value != 5:
        raise Wrong("At x = [1, 2] the value 5 beats the old 18, so both the best and its value must change.")
    x += 10
    if not close(best, [1, 2]):
        raise Wrong("The best was [1, 2], and moved to [11, 12] when the particle flew on: it is the same array as x.")
    best, value = remember(x, 265.0, best, value)
    if not close(best, [1, 2]) or value != 5:
        raise Wrong("At x = [11, 12] the value 265 is worse than 5, yet it replaced the best.")
    return "A best must be a copy. Otherwise pbest − x is always zero, and the memory arrow vanishes."

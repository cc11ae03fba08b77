"""G-PSO: Zhang and Zhou. The paper leaves its step T(x) open, so `descend` is ours, as is `practical`."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach.algorithms.about import Refusal, describe
from pso_teach.algorithms.settings import NonNegative

from pso_teach.swarm import (  # isort: skip
    Array, Swarm, best_known, copy_point, distance, evaluate, fly, kept, leader, own_state, steer, within_walls,
)

ORDINARY, GRADIENT = 0, 1  # the roles
H = 1e-6  # the finite difference, in the problem's units
HALVINGS = 20  # how often a step may be halved before the particle gives up
ARMIJO = 1e-4  # a step must gain this share of what the slope promises


class Walk(NamedTuple):
    """What is kept between iterations: one number of each kind for each particle."""

    length: Array = kept("particles", start=0.05)  # of each one's last step downhill; it first tries twice this
    resting: Array = kept("particles")  # in the practical form: its last try failed, so it rests from walking


def gradient_pso(
    swarm: Swarm, rng: Generator,
    w: float = 0.7298, c1: float = 1.49618, c2: float = 1.49618,
    r: NonNegative = 0.03, practical: bool = False,
) -> None:
    """A particle whose value is within r of the optimum walks downhill instead of flying.

    `r` is a difference of values, not a distance. The paper's form needs the problem's optimum; with `practical`,
    gbest's value stands in for it. Each step downhill costs extra evaluations. `w`, `c1` and `c2` are those of `pso`.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.gradient_pso, problems.sphere(), seed=0, r=10)
    >>> result.fun < 0.001, result.nfev > 3030
    (True, True)
    """
    need_optimum(swarm, practical)
    if practical or anyone_rests(swarm):  # our own form, not the paper's
        move_with_rests(swarm, rng, w, c1, c2, r, practical)
        return
    for i in range(swarm.particles):
        if swarm.value[i] <= swarm.optimum + r:
            swarm.role[i] = GRADIENT
            descend(swarm, i)  # Eq. 4
        else:
            swarm.role[i] = ORDINARY
            gbest = best_known(swarm, i)
            steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 3, the velocity
            fly(swarm, i)  # Eq. 3, the position


def descend(swarm: Swarm, i: int) -> bool:
    """T(x): step downhill, and halve the step until it gains enough (Armijo's rule)."""
    x, value = swarm.x[i], swarm.value[i]
    slope = gradient(swarm, x, value)
    steepness = distance(slope, np.zeros(swarm.dims))
    if not 0 < steepness < math.inf:
        return False
    walk = own_state(swarm, Walk)
    length = 2 * walk.length[i]
    trial = np.empty(swarm.dims)
    for _ in range(1 + HALVINGS):  # the first try has the full length
        for d in range(swarm.dims):
            trial[d] = within_walls(swarm, d, x[d] - length * slope[d] / steepness)
        enough = ARMIJO * length * steepness
        if evaluate(swarm, trial) < value - enough:
            copy_point(trial, x)
            walk.length[i] = length
            return True  # the particle has moved
        length /= 2
    return False


def gradient(swarm: Swarm, x: Array, value: float) -> Array:
    """The slope at x, by finite differences. It costs one evaluation for each coordinate."""
    slope = np.zeros(swarm.dims)
    nearby = x.copy()
    for d in range(swarm.dims):
        h = H
        if within_walls(swarm, d, x[d] + H) != x[d] + H:  # a wall is in the way, so look backward
            h = -H
        nearby[d] = x[d] + h
        rise = evaluate(swarm, nearby) - value
        if math.isfinite(rise):
            slope[d] = rise / h
        nearby[d] = x[d]
    return slope


# ---- Our practical form, which is not in the paper -----------------------------------------------

def move_with_rests(swarm: Swarm, rng: Generator, w: float, c1: float, c2: float, r: float, practical: bool) -> None:
    """A particle within r of gbest's value walks downhill. If it finds no way down, it flies once instead.

    Without that flight, a particle at the bottom of a pit would stay there, and spend evaluations for nothing.
    `practical` is false here only if a hybrid has just turned it off, while such a flight is still to come.
    """
    best_value = swarm.pbest_value[leader(swarm)] if practical else swarm.optimum
    resting = own_state(swarm, Walk).resting
    for i in range(swarm.particles):
        if swarm.value[i] <= best_value + r and not resting[i]:
            swarm.role[i] = GRADIENT
            moved = descend(swarm, i)
            resting[i] = practical and not moved
        else:
            swarm.role[i] = ORDINARY
            resting[i] = False
            gbest = best_known(swarm, i)
            steer(swarm, rng, i, gbest, w, c1, c2)
            fly(swarm, i)


def anyone_rests(swarm: Swarm) -> bool:
    """Whether some particle has yet to make that flight."""
    return bool(own_state(swarm, Walk).resting.any())


# ---- Settings that it refuses --------------------------------------------------------------------

def need_optimum(swarm: Swarm, practical: bool) -> None:
    if not practical and math.isnan(swarm.optimum):
        raise Refusal(
            "practical=False is the paper's form, which needs the optimum, and this problem has optimum=None. "
            "Give practical=True, or give the Problem its optimum."
        )


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """The region in which particles walk, and a ring of radius r, since the paper's words make r a distance."""
    r = settings["r"]  # a value for each frame
    if settings["practical"].any():
        best_value = (problem.sign * frames.pbest_value).min(axis=1)
        return [{"kind": "region", "label": "f ≤ f(gbest) + r", "level": best_value + r}]
    drawn = [{"kind": "region", "label": "f within r of the optimum", "level": problem.sign * problem.optimum + r}]
    if problem.optimum_x is not None:
        centre = np.tile(problem.optimum_x, (len(r), 1))
        drawn.append({"kind": "ring", "label": "radius r", "at": centre, "radius": r})
    return drawn


describe(
    gradient_pso, "G-PSO", lesson=6, roles=("ordinary step", "gradient step"), needs=need_optimum, overlays=overlays,
    sliders={
        "r": ("r", "a particle walks if its value is within r of the best", 0, 40, 0.01,
              [0, 0.01, 0.03, 0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 40]),
        "practical": ("practical", "measure r from the global best, not the optimum"),
    },
)

"""DPPSO: Xu, Wu and Hu."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach.algorithms.about import Chart, Refusal, describe
from pso_teach.swarm import Array, Swarm, copy_point, evaluate, fly, kept, own_state, pick, steer, within_walls


class Populations(NamedTuple):
    best: Array = kept(2, "dims", start=math.nan)  # each one's best point, once it has one
    value: Array = kept(2, start=math.nan)


def diffusion_pso(
    swarm: Swarm, rng: Generator,
    w: float = 0.7298, c1: float = 1.49618, c2: float = 1.49618,
    diffuse: bool = True,
) -> None:
    """Two populations search apart, and each offers the other a shaken copy of its best.

    Even particles form one population and odd ones the other. With `diffuse` false they never hear of each other.
    `w`, `c1` and `c2` are those of `pso`.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.diffusion_pso, problems.sphere(), seed=0)
    >>> result.fun < 0.001
    True
    """
    need_two(swarm)
    best = own_state(swarm, Populations).best
    for i in range(swarm.particles):
        swarm.role[i] = i % 2
        offer(swarm, i % 2, swarm.pbest[i], swarm.pbest_value[i])  # Step 2
    if diffuse:
        trials = best.copy()  # both start from the old bests
        for p in range(2):
            if shake(swarm, rng, p, trials[p]):  # Steps 3 to 6
                offer(swarm, 1 - p, trials[p], evaluate(swarm, trials[p]))  # Step 7
    for i in range(swarm.particles):
        gbest = best[i % 2]
        steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 1
        fly(swarm, i)  # Eq. 2


def offer(swarm: Swarm, p: int, point: Array, value: float) -> None:
    """Make the point population p's best, if it is better."""
    populations = own_state(swarm, Populations)
    if value < populations.value[p] or math.isnan(populations.value[p]):
        populations.value[p] = value
        copy_point(point, populations.best[p])


def shake(swarm: Swarm, rng: Generator, p: int, trial: Array) -> bool:
    """Add the difference of two of population p's fast particles to the trial, if two are found."""
    T = temperature(swarm.v, p)
    pool, size = np.empty(swarm.particles, np.int64), 0
    for i in range(p, swarm.particles, 2):
        if T > 0 and rng.random() < 1 - math.exp(-energy(swarm.v[i]) / T):  # PDP
            pool[size] = i
            size += 1
    if size < 2:
        return False
    first = pick(rng, size)
    m, n = pool[first], pool[(first + 1 + pick(rng, size - 1)) % size]
    for d in range(swarm.dims):
        trial[d] = within_walls(swarm, d, trial[d] + (swarm.x[m, d] - swarm.x[n, d]))
    return True


def energy(v: Array) -> float:
    """Q: the kinetic energy of a particle of mass 1.

    `v` is its velocity.

    >>> from pso_teach.algorithms.diffusion import energy
    >>> energy([3, 4])
    12.5
    """
    total = 0.0
    for d in range(len(v)):
        total += v[d] * v[d]
    return total / 2


def temperature(v: Array, p: int) -> float:
    """T: the mean energy of population p, which holds every second particle.

    `v` holds the whole swarm's velocities, a row a particle, and `p` is 0 or 1.

    >>> from pso_teach.algorithms.diffusion import temperature
    >>> temperature([[2], [0], [4], [0]], 0)
    5.0
    """
    total, members = 0.0, range(p, len(v), 2)
    for i in members:
        total += energy(v[i])
    return total / len(members)


def need_two(swarm: Swarm) -> None:
    if swarm.particles < 2:
        raise Refusal("particles=1 is too few for diffusion_pso. Give 2 or more.")


# For the display and the checks. The algorithm ends above.
def temperatures(frames: Any) -> dict[str, Array]:
    return {f"population {p + 1}": np.array([temperature(v, p) for v in frames.v]) for p in (0, 1)}


describe(
    diffusion_pso, "DPPSO", lesson=7.3, roles=("population 1", "population 2"), fixed_roles=True, needs=need_two,
    sliders={"diffuse": ("diffuse", "the populations offer each other trial points")},
    charts={"temperature": Chart("temperature", True, temperatures)},
    overlays=lambda frames, *_: [{"kind": "bests", "label": "population's best", "at": frames.state(Populations).best}],
)

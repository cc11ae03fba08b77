"""DPPSO: Xu, Wu and Hu. The steps have the paper's numbers. `diffuse=False` is our control."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach.algorithms.about import Chart, Refusal, describe
from pso_teach.swarm import Array, Swarm, copy_point, evaluate, fly, kept, own_state, pick, steer, within_walls


class Populations(NamedTuple):
    """What the two populations keep between iterations. Row p belongs to population p."""

    best: Array = kept(2, "dims", start=math.nan)  # each one's best point, once it has one
    value: Array = kept(2, start=math.nan)  # the value at that point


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
    update_populations(swarm)  # Step 2
    best = own_state(swarm, Populations).best
    if diffuse:  # always, in the paper
        trials = best.copy()  # both start from the old bests
        for p in range(2):
            if shake(swarm, rng, p, trials[p]):  # Steps 3 to 6
                value = evaluate(swarm, trials[p])
                offer(swarm, 1 - p, trials[p], value)  # Step 7: to the other population
    for i in range(swarm.particles):
        gbest = best[i % 2]  # that of its own population
        steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 1
        fly(swarm, i)  # Eq. 2


def update_populations(swarm: Swarm) -> None:
    """Offer each particle's pbest to its own population."""
    for i in range(swarm.particles):
        p = i % 2
        swarm.role[i] = p
        offer(swarm, p, swarm.pbest[i], swarm.pbest_value[i])


def offer(swarm: Swarm, p: int, point: Array, value: float) -> None:
    """Make the point population p's best, if it is better or if p has no best yet."""
    populations = own_state(swarm, Populations)
    if value < populations.value[p] or math.isnan(populations.value[p]):
        populations.value[p] = value
        copy_point(point, populations.best[p])


def shake(swarm: Swarm, rng: Generator, p: int, trial: Array) -> bool:
    """Add the difference of two of population p's fast particles to the trial, if two are found."""
    T = temperature(swarm.v, p)
    pool = np.empty(swarm.particles, np.int64)
    size = 0  # how many particles have joined the pool
    for i in range(p, swarm.particles, 2):
        Q = energy(swarm.v[i])
        if T > 0 and rng.random() < 1 - math.exp(-Q / T):  # the chance PDP
            pool[size] = i
            size += 1
    if size < 2:
        return False
    first = pick(rng, size)
    second = (first + 1 + pick(rng, size - 1)) % size  # any but the first
    m, n = pool[first], pool[second]
    for d in range(swarm.dims):
        difference = swarm.x[m, d] - swarm.x[n, d]
        trial[d] = within_walls(swarm, d, trial[d] + difference)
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
    members = range(p, len(v), 2)
    total = 0.0
    for i in members:
        total += energy(v[i])
    return total / len(members)


# ---- Settings that it refuses --------------------------------------------------------------------

def need_two(swarm: Swarm) -> None:
    if swarm.particles < 2:
        raise Refusal("particles=1 is too few for diffusion_pso. Give 2 or more.")


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

def temperatures(frames: Any) -> dict[str, Array]:
    """Each population's temperature in every frame."""
    lines = {}
    for p in range(2):
        lines[f"population {p + 1}"] = np.array([temperature(v, p) for v in frames.v])
    return lines


def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """A mark on each population's best."""
    return [{"kind": "bests", "label": "population's best", "at": frames.state(Populations).best}]


describe(
    diffusion_pso, "DPPSO", lesson=7.3, roles=("population 1", "population 2"), fixed_roles=True, needs=need_two,
    sliders={"diffuse": ("diffuse", "the populations offer each other trial points")},
    charts={"temperature": Chart("temperature", log=True, lines=temperatures)},
    overlays=overlays,
)

"""A real-coded genetic algorithm, as textbooks give it. Its crossover is BLX-α: Eshelman and Schaffer, 1993."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach.algorithms.about import Refusal, describe
from pso_teach.algorithms.population import refuse_topology
from pso_teach.algorithms.settings import Count, NonNegative, ZeroToOne
from pso_teach.swarm import Array, Swarm, confine, copy_point, kept, own_state, pick

CHILD, MUTATED, ELITE = 0, 1, 2  # the roles


def genetic(
    swarm: Swarm, rng: Generator, tournament: Count = 3, pc: ZeroToOne = 0.9,
    alpha: NonNegative = 0.5, pm: ZeroToOne = 0.05, sigma: NonNegative = 0.1,
) -> None:
    """Children replace all but the best: selection, crossover, mutation.

    A parent is the best of `tournament` random individuals. With the chance `pc` a child is a blend of two parents,
    and `alpha` is how far it may lie beyond them. Each gene mutates with the chance `pm`, by a normal step whose sd is
    `sigma` times the box's width. The best individual, the elite, stays. It is evaluated again, so a generation costs
    as much as an iteration of PSO. There is no velocity, so no Vmax. A topology is refused.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.genetic, problems.sphere(), seed=0)
    >>> result.fun < 0.001
    True
    """
    check_size(swarm)
    refuse_topology(swarm)
    old = swarm.x.copy()  # the generation of the parents
    elite = np.argmin(swarm.value)
    for i in range(swarm.particles):
        if i == elite:
            swarm.role[i] = ELITE
            continue
        a = b = select(swarm, rng, tournament)
        if rng.random() < pc:  # if not, the blend of a and a is a copy
            b = select(swarm, rng, tournament)
        blend(rng, old[a], old[b], alpha, swarm.x[i])
        note_birth(swarm, i, a, b)  # for the picture
        mutated = mutate(swarm, rng, swarm.x[i], pm, sigma)
        swarm.role[i] = MUTATED if mutated else CHILD
        confine(swarm, i)


def select(swarm: Swarm, rng: Generator, tournament: int) -> int:
    """Pick some individuals at random. The best of them wins."""
    winner = pick(rng, swarm.particles)
    for _ in range(tournament - 1):
        other = pick(rng, swarm.particles)
        if swarm.value[other] < swarm.value[winner]:
            winner = other
    return winner


def blend(rng: Generator, a: Array, b: Array, alpha: float, child: Array) -> None:
    """BLX-α: each gene lies between the parents' genes, or up to α gaps beyond."""
    for d in range(len(child)):
        gap = abs(a[d] - b[d])
        low = min(a[d], b[d]) - alpha * gap
        high = max(a[d], b[d]) + alpha * gap
        child[d] = low + rng.random() * (high - low)


def mutate(swarm: Swarm, rng: Generator, child: Array, pm: float, sigma: float) -> bool:
    """With the chance pm, a gene takes a normal step. Says whether any did."""
    mutated = False
    for d in range(swarm.dims):
        if rng.random() < pm:
            width = swarm.upper[d] - swarm.lower[d]
            child[d] += sigma * width * rng.standard_normal()
            mutated = True
    return mutated


# ---- Settings that it refuses --------------------------------------------------------------------

def check_size(swarm: Swarm) -> None:
    if swarm.particles < 2:  # the elite alone would never change
        raise Refusal("particles={} is too few for genetic. Give 2 or more.", swarm.particles)


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

class Births(NamedTuple):
    """How each individual was made."""

    parents: Array = kept("particles", 2, start=math.nan)  # their numbers in the generation before, if there was one
    blended: Array = kept("particles", "dims")  # the child before its mutation


def note_birth(swarm: Swarm, i: int, a: int, b: int) -> None:
    births = own_state(swarm, Births)
    births.parents[i, 0] = a
    births.parents[i, 1] = b
    copy_point(swarm.x[i], births.blended[i])


def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """How an individual was made: its parents in the generation before, their blend box, and its mutation."""
    births = frames.state(Births)
    t = np.arange(len(frames.x))[:, None, None]
    parents = frames.x[t - 1, np.nan_to_num(births.parents).astype(int)]  # [frame, individual, parent, coordinate]
    has_none = np.isnan(births.parents[..., 0]) | (frames.role == ELITE)
    parents[has_none] = math.nan

    low, high = parents.min(axis=2), parents.max(axis=2)
    margin = settings["alpha"][:, None, None] * (high - low)
    box = np.stack([low - margin, high + margin], axis=2)
    mutation = np.stack([births.blended, frames.x], axis=2)
    mutation[frames.role != MUTATED] = math.nan
    return [
        {"kind": "triangle", "label": "its parents", "own": True, "at": parents, "row": 0},
        {"kind": "box", "label": "their blend box", "own": True, "at": box, "row": 0},
        {"kind": "arrow", "label": "its mutation", "own": True, "at": mutation, "row": 1},
    ]


describe(
    genetic, "GA", lesson=14.1, usual_weights=False, needs=check_size, roles=("child", "mutated child", "elite"),
    flies=False, pbest="unused", overlays=overlays, overlays_in_1d=True,
    sliders={
        "tournament": ("tournament", "how many compete to be a parent", 1, 10, 1),
        "pc": ("pc", "chance that a child has two parents", 0, 1, 0.05),
        "alpha": ("α", "how far a child may lie beyond its parents", 0, 1.5, 0.05),
        "pm": ("pm", "chance that a gene mutates", 0, 1, 0.01),
        "sigma": ("σ", "size of a mutation, as a share of the box", 0, 0.5, 0.01),
    },
)

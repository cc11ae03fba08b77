"""Comprehensive learning: Liang, Qin, Suganthan and Baskar, 2006, as secondary sources describe it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach.algorithms.about import describe
from pso_teach.algorithms.settings import Count
from pso_teach.swarm import Array, Swarm, fly, kept, own_state, pick, progress


class Learning(NamedTuple):
    """What each particle keeps between iterations."""

    exemplar: Array = kept("particles", "dims")  # whose pbest each coordinate follows
    failures: Array = kept("particles", start=math.inf)  # in a row; at first so many that everyone chooses
    previous: Array = kept("particles", start=math.nan)  # pbest's value at the last move, if there was one


def comprehensive_pso(
    swarm: Swarm, rng: Generator,
    w: float | tuple[float, float] = (0.9, 0.4), c: float = 1.49445, gap: Count = 7,
) -> None:
    """Each coordinate follows its exemplar's personal best, and not the global best.

    `w` is the inertia, and `c` scales the one pull. A particle chooses new exemplars after `gap` iterations in a row
    without a better personal best. It chooses from the whole swarm, so a topology changes nothing.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.comprehensive_pso, problems.sphere(), seed=0, iterations=300)
    >>> result.fun < 0.001
    True
    """
    x, v = swarm.x, swarm.v
    w_now = inertia(swarm, w)
    exemplar, failures, previous = own_state(swarm, Learning)
    for i in range(swarm.particles):
        improved = swarm.pbest_value[i] < previous[i]
        failures[i] = 0 if improved else failures[i] + 1
        previous[i] = swarm.pbest_value[i]
        if failures[i] >= gap:
            choose_exemplars(swarm, rng, i, exemplar[i])
            failures[i] = 0
        for d in range(swarm.dims):
            aim = swarm.pbest[int(exemplar[i, d]), d]
            v[i, d] = w_now * v[i, d] + c * rng.random() * (aim - x[i, d])
        fly(swarm, i)


def choose_exemplars(swarm: Swarm, rng: Generator, i: int, exemplar: Array) -> None:
    """Each coordinate follows i, or with chance Pc the better of two other particles."""
    place = i / max(1, swarm.particles - 1)  # 0 for the first particle, 1 for the last
    Pc = 0.05 + 0.45 * (math.exp(10 * place) - 1) / (math.exp(10) - 1)
    learns = False
    for d in range(swarm.dims):
        exemplar[d] = i
        if rng.random() < Pc:
            a = another(swarm, rng, i)
            b = another(swarm, rng, i)
            exemplar[d] = a if swarm.pbest_value[a] < swarm.pbest_value[b] else b
            learns = True
    if not learns:  # it would only fly around its personal best
        d = pick(rng, swarm.dims)
        exemplar[d] = another(swarm, rng, i)


def another(swarm: Swarm, rng: Generator, i: int) -> int:
    """A random particle other than i. If i is the only particle, it is i."""
    places_after = 1 + pick(rng, swarm.particles - 1)
    return (i + places_after) % swarm.particles


# ---- For a call from another algorithm -----------------------------------------------------------

def inertia(swarm: Swarm, w: float | tuple[float, float]) -> float:
    """This iteration's w, from one number or from a (start, end) pair.

    `run` turns a pair into a number first. But when another algorithm calls this one, the pair arrives as it is.
    """
    given = np.asarray(w).ravel()  # compiled code can read an array of one number or of two in the same way
    start, end = given[0], given[-1]  # one number is both the start and the end
    return start + (end - start) * progress(swarm)


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """The bests of a particle's two exemplars, and its aim, which takes one coordinate from each."""
    t = np.arange(len(frames.x))
    next_t = np.minimum(t + 1, t[-1])  # the next frame holds the exemplars of the coming move
    exemplar = frames.state(Learning).exemplar[next_t].astype(int)
    first = frames.pbest[t[:, None], exemplar[..., 0]]
    second = frames.pbest[t[:, None], exemplar[..., 1]]
    aim = np.stack([first[..., 0], second[..., 1]], axis=-1)
    path = np.stack([first, aim, second], axis=2)
    return [
        {"kind": "path", "label": "the exemplars' bests", "own": True, "at": path},
        {"kind": "plus", "label": "its aim", "own": True, "at": aim},
    ]


describe(
    comprehensive_pso, "comprehensive", lesson=12.3, usual_weights=False, overlays=overlays,
    sliders={
        "c": ("c", "the pull to the exemplars' bests", 0, 3, 0.05),
        "gap": ("gap", "iterations without a gain before it chooses again", 1, 50, 1),
    },
)

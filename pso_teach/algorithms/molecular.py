"""MFPSO: Xu, Wu and Hu. The paper gives no values; the defaults are ours."""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach.algorithms.about import describe
from pso_teach.algorithms.settings import NonNegative
from pso_teach.swarm import Array, Swarm, best_known, distance, fly, kept, own_state, steer


class Forces(NamedTuple):
    repelled: Array = kept("particles")  # 1 from when it comes too near until it is far enough away


def molecular_pso(
    swarm: Swarm, rng: Generator,
    w: float = 0.7298, c1: float = 1.49618, c2: float = 1.49618,
    d_low: NonNegative = 1e-4, d_high: NonNegative = 1e-2,
) -> None:
    """A particle too near the centroid has its pulls reversed, until it is far enough away.

    Too near is within `d_low`, and far enough is beyond `d_high`. Both are shares of the box's diagonal.
    `w`, `c1` and `c2` are those of `pso`.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.molecular_pso, problems.sphere(), seed=0, d_low=1e-6)
    >>> result.fun < 0.001
    True
    """
    centre = centroid(swarm)
    diagonal = distance(swarm.lower, swarm.upper)
    repelled = own_state(swarm, Forces).repelled
    for i in range(swarm.particles):
        gap = distance(swarm.x[i], centre)
        if not repelled[i] and gap < d_low * diagonal:  # Step 5
            repelled[i] = True
        elif repelled[i] and gap > d_high * diagonal:
            repelled[i] = False
        swarm.role[i] = repelled[i]
        a = -1 if repelled[i] else 1
        gbest = best_known(swarm, i)
        steer(swarm, rng, i, gbest, w, a * c1, a * c2)  # Eq. 3
        fly(swarm, i)  # Eq. 2


def centroid(swarm: Swarm) -> Array:
    """The mean position: every particle has mass 1."""
    centre = np.zeros(swarm.dims)
    for i in range(swarm.particles):
        for d in range(swarm.dims):
            centre[d] += swarm.x[i, d] / swarm.particles
    return centre


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """The centroid, and the two distances around it."""
    centre = frames.x.mean(axis=1)
    diagonal = distance(problem.lower, problem.upper)
    return [
        {"kind": "disc", "label": "d low", "at": centre, "radius": diagonal * settings["d_low"]},
        {"kind": "ring", "label": "d high", "at": centre, "radius": diagonal * settings["d_high"]},
        {"kind": "plus", "label": "centroid", "at": centre},
    ]


describe(
    molecular_pso, "MFPSO", lesson=7.1, roles=("attracted", "repelled"), overlays=overlays,
    sliders={
        "d_low": ("d low", "repel inside this share of the diagonal", 0, 0.05, 0.0001,
                  [0, 0.0001, 0.0003, 0.001, 0.002, 0.003, 0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05]),
        "d_high": ("d high", "attract again beyond this share", 0, 0.3, 0.005),
    },
)

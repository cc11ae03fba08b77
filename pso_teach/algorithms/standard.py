"""The move of Standard PSO 2011: Clerc, 2012, as secondary sources describe it.

The standard also has 40 particles, the random topology, a first velocity and a wall rule of its own.
Here those are left to `run`.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach.algorithms.about import describe
from pso_teach.swarm import Array, Swarm, best_known, distance, fly, kept, own_state


class Spheres(NamedTuple):
    """Each particle's sphere in its last move. It is kept so that the explorer can draw it."""

    centre: Array = kept("particles", "dims")  # G
    drawn: Array = kept("particles", "dims")  # x′


def standard_pso_2011(
    swarm: Swarm, rng: Generator,
    w: float = 1 / (2 * math.log(2)), c: float = 0.5 + math.log(2),
) -> None:
    """The pull goes to a random point in a sphere, which treats all directions alike.

    `w` is the inertia. `c` moves the sphere's centre from the particle toward its personal best and the global best.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.standard_pso_2011, problems.sphere(), seed=0, particles=40, topology="random")
    >>> result.fun < 0.001
    True
    """
    centre, drawn = own_state(swarm, Spheres)
    for i in range(swarm.particles):
        x, p, G = swarm.x[i], swarm.pbest[i], centre[i]
        g = best_known(swarm, i)
        leads = distance(p, g) == 0  # then the two bests are one point, which counts once
        for d in range(swarm.dims):
            pull = (p[d] - x[d]) / 2 if leads else (p[d] + g[d] - 2 * x[d]) / 3
            G[d] = x[d] + c * pull
        radius = distance(G, x)
        draw_in_sphere(rng, G, radius, drawn[i])
        for d in range(swarm.dims):
            swarm.v[i, d] = w * swarm.v[i, d] + drawn[i, d] - x[d]
        fly(swarm, i)


def draw_in_sphere(rng: Generator, G: Array, radius: float, point: Array) -> None:
    """Put the point in a random direction from G, at a random distance up to the radius."""
    squares = 0.0
    for d in range(len(G)):
        point[d] = rng.standard_normal()  # together, these make every direction equally likely
        squares += point[d] * point[d]
    scale = radius * rng.random() / math.sqrt(squares)
    for d in range(len(G)):
        point[d] = G[d] + scale * point[d]


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """The sphere of a particle's coming move, with its centre and the point that is drawn in it."""
    spheres = frames.state(Spheres)
    # The next frame holds the coming move. The last frame has none, so there the sphere is the particle itself.
    G = np.concatenate([spheres.centre[1:], frames.x[-1:]])
    drawn = np.concatenate([spheres.drawn[1:], frames.x[-1:]])
    radius = np.linalg.norm(G - frames.x, axis=2, keepdims=True)
    return [
        {"kind": "ring", "label": "its sphere", "own": True, "at": G, "radius": radius},
        {"kind": "plus", "label": "centre G", "own": True, "at": G},
        {"kind": "cloud", "label": "drawn point", "own": True, "at": drawn},
    ]


describe(
    standard_pso_2011, "standard 2011", lesson=12.4, usual_weights=False, overlays=overlays,
    sliders={"c": ("c", "how far the sphere's centre lies toward the bests", 0, 3, 0.05)},
)

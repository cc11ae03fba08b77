"""The fully informed swarm: Mendes, Kennedy and Neves, 2004, as secondary sources describe it."""

from typing import Any

from numpy.random import Generator

from pso_teach.algorithms.about import describe
from pso_teach.swarm import Swarm, fly, neighbours


def fully_informed_pso(
    swarm: Swarm, rng: Generator,
    chi: float = 0.7298, phi: float = 4.1,
) -> None:
    """The personal best of every neighbour pulls, however good or bad it is.

    The K neighbours share the total pull `phi`, and `chi` scales the whole new velocity, as in constriction PSO.
    A particle's own personal best does not pull it. Give the run a `topology`: with "global", a swarm often stalls.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.fully_informed_pso, problems.sphere(), seed=0, topology="ring")
    >>> result.fun < 0.001
    True
    """
    x, v, pbest = swarm.x, swarm.v, swarm.pbest
    for i in range(swarm.particles):
        heard = neighbours(swarm, i)
        K = len(heard)
        for d in range(swarm.dims):
            pull = 0.0
            for k in heard:
                pull += phi / K * rng.random() * (pbest[k, d] - x[i, d])
            v[i, d] = chi * (v[i, d] + pull)
        fly(swarm, i)


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """A line from a particle to the best of each neighbour."""
    return [{"kind": "pulls", "label": "to a neighbour's best", "own": True}]


describe(
    fully_informed_pso, "fully informed", lesson=12.2, overlays=overlays,
    sliders={
        "chi": ("χ", "scales the whole new velocity", 0, 1, 0.01),
        "phi": ("φ", "the total pull, shared by the neighbours", 0, 8, 0.1),
    },
)

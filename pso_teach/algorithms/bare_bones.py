"""The bare-bones swarm: Kennedy, 2003, as secondary sources describe it."""

from typing import Any

from numpy.random import Generator

from pso_teach.algorithms.about import describe
from pso_teach.swarm import Swarm, best_known, fly


def bare_bones_pso(swarm: Swarm, rng: Generator) -> None:
    """Each coordinate is drawn from a normal distribution between the two bests.

    There is no velocity rule, and there are no settings. `run` supplies `swarm` and `rng`.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.bare_bones_pso, problems.sphere(), seed=0)
    >>> result.fun < 0.001
    True
    """
    for i in range(swarm.particles):
        p = swarm.pbest[i]
        g = best_known(swarm, i)
        for d in range(swarm.dims):
            mean = (p[d] + g[d]) / 2
            sd = abs(p[d] - g[d])
            drawn = mean + sd * rng.standard_normal()
            swarm.v[i, d] = drawn - swarm.x[i, d]  # a jump, so that Vmax applies
        fly(swarm, i)


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """The normal distribution from which a particle draws its next position."""
    p, g = frames.pbest, frames.best_known
    return [{"kind": "bell", "label": "where it may land", "own": True, "at": (p + g) / 2, "radius": abs(p - g)}]


describe(bare_bones_pso, "bare bones", lesson=12.1, overlays=overlays)

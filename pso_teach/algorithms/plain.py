"""Plain PSO with an inertia weight, and Clerc's constriction form of it."""

import math

from numpy.random import Generator

from pso_teach.algorithms.about import Refusal, describe
from pso_teach.swarm import Swarm, best_known, fly, steer


def pso(
    swarm: Swarm, rng: Generator,
    w: float = 0.7298, c1: float = 1.49618, c2: float = 1.49618,
) -> None:
    """Every particle steers toward its own best and the swarm's, then flies.

    `w` is the share of its velocity that a particle keeps. `c1` scales the pull toward its own best, and `c2` the
    pull toward the swarm's. The defaults are standard values with which a swarm settles; lesson 8 explains them.
    `run` supplies `swarm` and `rng`, and calls this once in every iteration.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.pso, problems.sphere(), seed=0, w=0.6)
    >>> result.fun < 0.001
    True
    """
    for i in range(swarm.particles):
        gbest = best_known(swarm, i)
        steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 1
        fly(swarm, i)  # Eq. 2


def constriction_pso(swarm: Swarm, rng: Generator, c1: float = 2.05, c2: float = 2.05) -> None:
    """Scale the whole of Eq. 1 by the factor χ. It needs c1 + c2 > 4.

    `c1` and `c2` scale the pulls toward a particle's own best and the swarm's. χ follows from them, so there is no w.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.constriction_pso, problems.sphere(), seed=0, c1=2.1, c2=2.1)
    >>> result.fun < 0.001
    True
    """
    need_strong_pulls(swarm, c1, c2)
    phi = c1 + c2
    chi = 2 / abs(2 - phi - math.sqrt(phi * (phi - 4)))
    pso(swarm, rng, chi, chi * c1, chi * c2)  # Eq. 3 in the paper of lesson 4


# ---- Settings that it refuses --------------------------------------------------------------------

def need_strong_pulls(swarm: Swarm, c1: float, c2: float) -> None:
    if c1 + c2 <= 4:
        raise Refusal("c1={:g} and c2={:g}, but constriction needs c1 + c2 > 4. Try 2.05 for both.", c1, c2)


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

# Label, hint, low, high and step. Any algorithm with a setting of one of these names gets its slider.
SLIDERS = {
    "w": ("w", "inertia: how much velocity a particle keeps", 0, 1.2, 0.01),
    "c1": ("c1", "cognitive: the pull to its personal best", 0, 3, 0.05),
    "c2": ("c2", "social: the pull to the global best", 0, 3, 0.05),
}
describe(pso, "plain PSO", lesson=1, baseline=())
describe(
    constriction_pso, "constriction PSO", lesson=4, usual_weights=False, needs=need_strong_pulls,
    sliders={  # they start above 2, so that c1 + c2 > 4
        "c1": ("c1", "cognitive: the pull to its personal best", 2.01, 4.01, 0.02),
        "c2": ("c2", "social: the pull to the global best", 2.01, 4.01, 0.02),
    },
)

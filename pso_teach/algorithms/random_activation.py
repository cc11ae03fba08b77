"""MPSO-RA: Alrijadjis, Mu, Tanaka and Nakashima."""

from functools import partial

from numpy.random import Generator

from pso_teach.algorithms.about import describe
from pso_teach.algorithms.settings import ZeroToOne
from pso_teach.swarm import Swarm, best_known, fly, progress, steer


def random_activation_pso(
    swarm: Swarm, rng: Generator,
    w_max: float = 0.9, w_min: float = 0.1, switch: ZeroToOne = 0.5,
    c1: float = 1.0, c2: float = 1.0, per_particle: bool = False,
) -> None:
    """Inertia falls until the switch, and is random after it. switch=1 is PSO-LDW.

    w falls in a line from `w_max` toward `w_min`. Once the share `switch` of the run has passed, it is drawn between
    the two: once an iteration, or with `per_particle` once for each particle. `c1` and `c2` are those of `pso`.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.random_activation_pso, problems.sphere(), seed=0, switch=0.7)
    >>> result.fun < 0.001
    True
    """
    w = w_max + (w_min - w_max) * progress(swarm)  # Eq. 3
    is_random = progress(swarm) > switch
    for i in range(swarm.particles):
        draws_w = i == 0 or per_particle  # the swarm shares one w, or each draws its own
        if is_random and draws_w:
            w = w_min + (w_max - w_min) * rng.random()  # Eq. 4
        gbest = best_known(swarm, i)
        steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 1
        fly(swarm, i)  # Eq. 2


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

describe(
    random_activation_pso, "MPSO-RA", lesson=3, baseline={"PSO-LDW": partial(random_activation_pso, switch=1)},
    sliders={
        "w_max": ("w max", "the highest inertia, used at the start", 0, 1.2, 0.01),
        "w_min": ("w min", "the lowest inertia", 0, 1.2, 0.01),
        "switch": ("switch", "when w turns random: 1 is never", 0, 1, 0.05),
        "per_particle": ("per particle", "each particle draws its own w"),
    },
)

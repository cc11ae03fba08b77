"""The firefly MPSO: Zhao Pengjun, Liu and Cheng, 2012. The paper gives no α; 0.2 is ours."""

import math

from numpy.random import Generator

from pso_teach.algorithms.about import describe
from pso_teach.algorithms.settings import NonNegative, ZeroToOne
from pso_teach.swarm import Array, Swarm, best_known, copy_point, distance, fly, steer

ORDINARY, FIREFLY = 0, 1  # the roles


def firefly_pso(
    swarm: Swarm, rng: Generator,
    w: float = 0.7298, c1: float = 1.49618, c2: float = 1.49618,
    pa: ZeroToOne = 0.9, alpha: NonNegative = 0.2,
    as_printed: bool = False, per_coordinate: bool = False,
) -> None:
    """A particle takes the ordinary step with chance pa, and otherwise a firefly step.

    `alpha` is the size of the firefly step's noise. `w`, `c1` and `c2` are those of `pso`.
    Two switches give other readings of the paper. With `as_printed`, both pulls fade by the distance to pbest.
    With `per_coordinate`, the coin is tossed for each coordinate.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.firefly_pso, problems.sphere(), seed=0, pa=0.8)
    >>> result.fun < 0.001
    True
    """
    if per_coordinate and pa != 1:  # another reading of the paper
        move_per_coordinate(swarm, rng, w, c1, c2, pa, alpha, as_printed)
        return
    for i in range(swarm.particles):
        gbest = best_known(swarm, i)
        if pa == 1 or rng.random() <= pa:  # the paper's r3; pa = 1 needs none
            swarm.role[i] = ORDINARY
            steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 5, first case
        else:
            swarm.role[i] = FIREFLY
            firefly_step(swarm, rng, i, gbest, w, alpha, as_printed)  # Eq. 5, second case
        fly(swarm, i)  # Eq. 2


def firefly_step(
    swarm: Swarm, rng: Generator, i: int, gbest: Array,
    w: float, alpha: float, as_printed: bool,
) -> None:
    """Eq. 1 with pulls that fade with distance, as light does, plus noise."""
    r_px = distance(swarm.pbest[i], swarm.x[i])  # Eq. 3
    r_gx = distance(gbest, swarm.x[i])  # Eq. 4
    if as_printed:  # another reading: the printed Eq. 5 has r_px in both pulls
        r_gx = r_px
    c1 = math.exp(-r_px * r_px)
    c2 = math.exp(-r_gx * r_gx)
    steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 5
    for d in range(swarm.dims):
        swarm.v[i, d] += alpha * (rng.random() - 0.5)  # Eq. 5's noise


# ---- Another reading: a coin for each coordinate -------------------------------------------------

def move_per_coordinate(
    swarm: Swarm, rng: Generator,
    w: float, c1: float, c2: float, pa: float, alpha: float, as_printed: bool,
) -> None:
    """Move every particle by a mix of the two steps."""
    for i in range(swarm.particles):
        gbest = best_known(swarm, i)
        mixed_step(swarm, rng, i, gbest, w, c1, c2, pa, alpha, as_printed)
        fly(swarm, i)  # Eq. 2


def mixed_step(
    swarm: Swarm, rng: Generator, i: int, gbest: Array,
    w: float, c1: float, c2: float, pa: float, alpha: float, as_printed: bool,
) -> None:
    """Work out both steps for particle i, and toss the coin r3 to choose between them in each coordinate."""
    old_v = swarm.v[i].copy()
    firefly_step(swarm, rng, i, gbest, w, alpha, as_printed)
    firefly_v = swarm.v[i].copy()

    copy_point(old_v, swarm.v[i])  # the ordinary step starts from the same velocity
    steer(swarm, rng, i, gbest, w, c1, c2)

    swarm.role[i] = ORDINARY
    for d in range(swarm.dims):
        if rng.random() > pa:
            swarm.v[i, d] = firefly_v[d]
            swarm.role[i] = FIREFLY


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

describe(
    firefly_pso, "firefly MPSO", lesson=5, roles=("ordinary step", "firefly step"),
    sliders={
        "pa": ("pa", "chance of the ordinary step: 1 is plain PSO", 0, 1, 0.02),
        "alpha": ("α", "size of the firefly step's noise", 0, 3, 0.05),
        "as_printed": ("as printed", "both pulls fade by the distance to pbest"),
        "per_coordinate": ("per coordinate", "toss the coin for each coordinate"),
    },
)

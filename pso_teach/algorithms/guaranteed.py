"""GCPSO: van den Bergh and Engelbrecht, 2002, as secondary sources describe it."""

import math
from typing import NamedTuple

from numpy.random import Generator

from pso_teach.algorithms.about import Chart, describe
from pso_teach.swarm import Array, Swarm, best_known, fly, kept, leader, own_state, steer


class Cube(NamedTuple):
    rho: Array = kept(start=1.0)  # its half-width
    successes: Array = kept()  # iterations in a row that improved gbest
    failures: Array = kept()  # and that did not
    previous: Array = kept(start=math.nan)  # gbest's value at the last move, if there was one


def gcpso(
    swarm: Swarm, rng: Generator,
    w: float = 0.7298, c1: float = 1.49618, c2: float = 1.49618,
) -> None:
    """The best particle never stops: it searches a cube of half-width ρ around gbest.

    ρ starts at 1 and adapts. All other particles move as in `pso`, with its `w`, `c1` and `c2`.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.gcpso, problems.sphere(), seed=0, particles=5)
    >>> result.fun < 0.001
    True
    """
    x, v = swarm.x, swarm.v
    rho = adapt_rho(swarm)
    for i in range(swarm.particles):
        gbest = best_known(swarm, i)
        swarm.role[i] = i == leader(swarm)
        if i == leader(swarm):
            for d in range(swarm.dims):
                v[i, d] = gbest[d] - x[i, d] + w * v[i, d] + rho * (1 - 2 * rng.random())
        else:
            steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 1
        fly(swarm, i)  # Eq. 2


def adapt_rho(swarm: Swarm) -> float:
    """Double ρ after more than 15 successes in a row; halve it after more than 5 failures."""
    rho, successes, failures, previous = own_state(swarm, Cube)
    best = swarm.pbest_value[leader(swarm)]
    if best < previous[0]:
        successes[0], failures[0] = successes[0] + 1, 0
    elif not math.isnan(previous[0]):
        successes[0], failures[0] = 0, failures[0] + 1
    if successes[0] > 15:
        rho[0] *= 2
    elif failures[0] > 5:
        rho[0] /= 2
    previous[0] = best
    return rho[0]


# For the display and the checks. The algorithm ends above.
describe(
    gcpso, "GCPSO", lesson=4.2, roles=("particle", "best particle"),
    charts={"rho": Chart("ρ", True, lambda frames: {"": frames.state(Cube).rho[:, 0]})},
    overlays=lambda frames, *_: [
        {"kind": "square", "label": "±ρ", "at": frames.gbest, "radius": frames.state(Cube).rho[:, 0]}
    ],
)

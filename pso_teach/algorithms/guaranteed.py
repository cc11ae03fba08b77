"""GCPSO: van den Bergh and Engelbrecht, 2002, as secondary sources describe it."""

import math
from typing import Any, NamedTuple

from numpy.random import Generator

from pso_teach.algorithms.about import Chart, describe
from pso_teach.swarm import Array, Swarm, best_known, fly, kept, leader, own_state, steer

ORDINARY, BEST = 0, 1  # the roles


class Cube(NamedTuple):
    """The cube that the best particle searches. Each array holds one number."""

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
        if i == leader(swarm):
            swarm.role[i] = BEST
            for d in range(swarm.dims):
                noise = rho * (1 - 2 * rng.random())  # between -ρ and ρ
                v[i, d] = gbest[d] - x[i, d] + w * v[i, d] + noise
        else:
            swarm.role[i] = ORDINARY
            steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 1
        fly(swarm, i)  # Eq. 2


def adapt_rho(swarm: Swarm) -> float:
    """Double ρ after more than 15 successes in a row; halve it after more than 5 failures."""
    rho, successes, failures, previous = own_state(swarm, Cube)
    best = swarm.pbest_value[leader(swarm)]
    if best < previous[0]:
        successes[0] += 1
        failures[0] = 0
    elif not math.isnan(previous[0]):  # the first move has nothing to compare with
        successes[0] = 0
        failures[0] += 1
    if successes[0] > 15:
        rho[0] *= 2
    elif failures[0] > 5:
        rho[0] /= 2
    previous[0] = best
    return rho[0]


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

def rho_line(frames: Any) -> dict[str, Array]:
    """ρ in every frame, as a line with no name."""
    return {"": frames.state(Cube).rho[:, 0]}


def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """The cube around gbest."""
    return [{"kind": "square", "label": "±ρ", "at": frames.gbest, "radius": frames.state(Cube).rho[:, 0]}]


describe(
    gcpso, "GCPSO", lesson=4.2, roles=("particle", "best particle"), overlays=overlays,
    charts={"rho": Chart("ρ", log=True, lines=rho_line)},
)

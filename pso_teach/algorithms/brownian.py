"""BMPSO: Xu, Wu and Hu. The defaults were fitted to the paper's table; anchor="gbest" is our repair."""

from typing import Any, Literal

from numpy.random import Generator

from pso_teach.algorithms.about import Refusal, describe
from pso_teach.algorithms.settings import ZeroToOne
from pso_teach.swarm import Swarm, best_known, confine, pick

Anchor = Literal["origin", "gbest"]


def brownian_pso(
    swarm: Swarm, rng: Generator, w: float = 0.45, c1: float = 0.5, c2: float = 0.5,
    delta: float = 0.5, crossover: ZeroToOne = 0.1, anchor: Anchor = "origin",
) -> None:
    """No velocity: a coordinate drifts toward the bests, and two other particles kick it.

    Each coordinate moves with the chance `crossover`. `w` shrinks it toward the `anchor`: the origin, as in the paper,
    or gbest. `c1` and `c2` scale the pulls toward the bests, and `delta` the kick from the two others.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.brownian_pso, problems.sphere(), seed=0, crossover=0.5)
    >>> result.fun < 0.001
    True
    """
    check_input(swarm, anchor)
    x = swarm.x.copy()  # the positions before anyone moves
    for i in range(swarm.particles):
        gbest = best_known(swarm, i)
        m, n = two_others(rng, swarm.particles, i)
        for d in range(swarm.dims):
            if rng.random() < crossover:
                shrunk = w * x[i, d]  # the key line: plain PSO has the velocity here
                if anchor == "gbest":  # our repair
                    shrunk = shrink_toward(gbest[d], x[i, d], w)
                cognitive = c1 * rng.random() * (swarm.pbest[i, d] - x[i, d])
                social = c2 * rng.random() * (gbest[d] - x[i, d])
                drift = shrunk + cognitive + social  # Eq. 4
                swarm.x[i, d] = drift + delta * (x[m, d] - x[n, d])  # Eq. 5: the kick
        confine(swarm, i)


def two_others(rng: Generator, particles: int, i: int) -> tuple[int, int]:
    """Two particles that differ from i and from each other."""
    first = 1 + pick(rng, particles - 1)  # how many places after i it comes
    second = 1 + pick(rng, particles - 2)
    if second >= first:  # skip the place that is taken
        second += 1
    return (i + first) % particles, (i + second) % particles


# ---- Our repair, which is not in the paper -------------------------------------------------------

def shrink_toward(centre: float, x: float, w: float) -> float:
    """Multiply x's distance from the centre by w. The paper's w * x does so with the origin as the centre."""
    return centre + w * (x - centre)


# ---- Settings that it refuses --------------------------------------------------------------------

def check_input(swarm: Swarm, anchor: str) -> None:
    if swarm.particles < 3:
        raise Refusal("particles={} is too few for brownian_pso. Give 3 or more.", swarm.particles)
    if anchor != "origin" and anchor != "gbest":
        raise Refusal("anchor={!r} is not origin or gbest.", anchor)


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """A mark on the origin, if the particles shrink toward it."""
    if settings["anchor"] != "origin":
        return []
    return [{"kind": "plus", "label": "origin", "at": 0 * frames.gbest}]


describe(
    brownian_pso, "BMPSO", lesson=7.2, usual_weights=False, needs=check_input, overlays=overlays,
    sliders={
        "w": ("w", "multiplies the position, not the speed", 0, 1.2, 0.01),
        "delta": ("δ", "size of the kick from two other particles", 0, 1.5, 0.05),
        "crossover": ("crossover", "chance that a coordinate moves", 0, 1, 0.01),
        "anchor": ("anchor", "the point that w shrinks toward"),
    },
)

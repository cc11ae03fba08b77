"""pPSA: Zhao Xinchao, 2010. The default values, and the linear and random models, are ours."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach.algorithms.about import Chart, Refusal, describe
from pso_teach.algorithms.settings import NonNegative, ZeroToOne
from pso_teach.swarm import Array, Swarm, best_known, fly, kept, own_state, progress, steer


def perturbed_pso(
    swarm: Swarm, rng: Generator,
    w: float = 0.7298, c1: float = 1.49618, c2: float = 1.49618,
    sigma_max: NonNegative = 0.15, sigma_min: NonNegative = 0.001,
    alpha: ZeroToOne = 0.5, model: Literal["max_min", "linear", "random"] = "max_min",
) -> None:
    """Every particle aims at its own blurred copy of the global best.

    The blur σ is a distance. Under the `model` "max_min" it is `sigma_max` for the share `alpha` of the run, and then
    `sigma_min`. Under "linear" it falls from one to the other, and under "random" it is drawn between them.
    `w`, `c1` and `c2` are those of `pso`.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.perturbed_pso, problems.sphere(), seed=0, sigma_max=1)
    >>> result.fun < 0.001
    True
    """
    sigma = sigma_max if progress(swarm) < alpha else sigma_min  # Eq. 7
    if model != "max_min":  # one of our own two models
        sigma = other_sigma(swarm, rng, sigma_max, sigma_min, model)
    for i in range(swarm.particles):
        gbest = perturb(rng, best_known(swarm, i), sigma)  # Eq. 4
        steer(swarm, rng, i, gbest, w, c1, c2)  # Eq. 6
        fly(swarm, i)  # Eq. 2
    own_state(swarm, Blur).sigma[0] = sigma  # only for the chart


def perturb(rng: Generator, gbest: Array, sigma: float) -> Array:
    """A point that is "possibly at" gbest. It is never evaluated or kept."""
    if sigma == 0:
        return gbest
    point = np.empty(len(gbest))
    for d in range(len(gbest)):
        point[d] = gbest[d] + sigma * rng.standard_normal()
    return point


# ---- Our own two models of σ ---------------------------------------------------------------------

def other_sigma(swarm: Swarm, rng: Generator, sigma_max: float, sigma_min: float, model: str) -> float:
    """This iteration's σ, under the model "linear" or "random"."""
    if model == "linear":
        return sigma_max + (sigma_min - sigma_max) * progress(swarm)
    if model == "random":
        return sigma_min + (sigma_max - sigma_min) * rng.random()
    raise Refusal("model={!r} is not max_min, linear or random.", model)


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

class Blur(NamedTuple):
    sigma: Array = kept(start=np.nan)  # that of the last move


def sigma_line(frames: Any) -> dict[str, Array]:
    """σ in every frame, as a line with no name."""
    return {"": frames.state(Blur).sigma[:, 0]}


def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """The blurred copies of gbest that the particles aimed at."""
    aims = frames.terms[..., 3]  # `steer` records inertia, cognitive, social, gbest and w, in this order
    return [{"kind": "cloud", "label": "perturbed bests", "at": aims}]


describe(
    perturbed_pso, "pPSA", lesson=4.1, overlays=overlays,
    sliders={
        "sigma_max": ("σ max", "blur of the global best, early in the run", 0, 2, 0.05),
        "sigma_min": ("σ min", "blur of the global best, late in the run", 0, 0.2, 0.001,
                      [0, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.2]),
        "alpha": ("α", "share of the run spent at σ max", 0, 1, 0.05),
        "model": ("model", "how σ changes over the run"),
    },
    charts={"sigma": Chart("σ", log=False, lines=sigma_line)},
)

"""Differential evolution, in the form DE/rand/1/bin: Storn and Price, 1997.

The search loop already keeps the better of `x[i]` and `pbest[i]`, and that is DE's selection.
So `pbest` is the population, and `x` holds the trials.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach.algorithms.about import Refusal, describe
from pso_teach.algorithms.population import refuse_topology
from pso_teach.algorithms.settings import NonNegative, ZeroToOne
from pso_teach.swarm import Array, Swarm, confine, kept, own_state, pick

FEWEST = 4  # each individual needs three others


def differential_evolution(
    swarm: Swarm, rng: Generator, f: NonNegative = 0.5, cr: ZeroToOne = 0.9,
) -> None:
    """Each individual meets a trial, made from three others. The better stays.

    The mutant is one individual plus `f` times the difference of two more. The trial takes each coordinate from the
    mutant with the chance `cr`, and at least one. There is no velocity, so no Vmax. A topology is refused.

    >>> from pso_teach import algorithms, problems, run
    >>> result = run(algorithms.differential_evolution, problems.sphere(), seed=0)
    >>> result.fun < 0.001
    True
    """
    check_size(swarm)
    refuse_topology(swarm)
    x, trial = swarm.pbest, swarm.x  # the search loop keeps the better
    for i in range(swarm.particles):
        a, b, c = three_others(rng, swarm.particles, i)
        note_choice(swarm, i, a, b, c)  # for the picture
        forced = pick(rng, swarm.dims)  # so that the trial is never just a copy
        for d in range(swarm.dims):
            mutant = x[a, d] + f * (x[b, d] - x[c, d])
            if rng.random() < cr or d == forced:
                trial[i, d] = mutant
            else:
                trial[i, d] = x[i, d]
        confine(swarm, i)


def three_others(rng: Generator, n: int, i: int) -> tuple[int, int, int]:
    """Three of the n individuals, which differ from i and from each other."""
    a = b = c = i
    while a == i:
        a = pick(rng, n)
    while b in (i, a):
        b = pick(rng, n)
    while c in (i, a, b):
        c = pick(rng, n)
    return a, b, c


# ---- Settings that it refuses --------------------------------------------------------------------

def check_size(swarm: Swarm) -> None:
    if swarm.particles < FEWEST:
        raise Refusal("particles={} is too few for differential_evolution. Give 4 or more.", swarm.particles)


# ---- For the explorer. The algorithm ends above. -------------------------------------------------

class Choices(NamedTuple):
    """The three others behind each trial."""

    others: Array = kept("particles", 3)


def note_choice(swarm: Swarm, i: int, a: int, b: int, c: int) -> None:
    others = own_state(swarm, Choices).others
    others[i, 0] = a
    others[i, 1] = b
    others[i, 2] = c


def overlays(frames: Any, problem: Any, settings: Any) -> list[dict[str, Any]]:
    """How an individual's coming trial is made. The next frame holds it, so the last frame has none."""
    others = frames.state(Choices).others[1:].astype(int)
    t = np.arange(len(others))[:, None]
    a, b, c = (frames.pbest[t, others[..., k]] for k in range(3))
    mutant = a + settings["f"][1:, None, None] * (b - c)

    def overlay(kind: str, label: str, row: int, *points: Array) -> dict[str, Any]:
        at = np.full((len(frames.x), frames.x.shape[1], len(points), problem.dims), math.nan)
        at[:-1] = np.stack(points, axis=2)
        return {"kind": kind, "label": label, "own": True, "at": at, "row": row}

    return [
        overlay("triangle", "base vector", 1, a),
        overlay("dashed arrow", "difference", 0, c, b),
        overlay("arrow", "F × difference", 1, a, mutant),
        overlay("plus", "mutant", 1, mutant),
        overlay("cross", "its trial", 2, frames.x[1:]),
    ]


describe(
    differential_evolution, "DE", lesson=14.2, usual_weights=False, needs=check_size, fewest=FEWEST,
    roles=("individual",), flies=False, pbest="population", overlays=overlays, overlays_in_1d=True,
    sliders={
        "f": ("F", "scales the difference of two individuals", 0, 1.5, 0.05),
        "cr": ("CR", "chance that a coordinate comes from the mutant", 0, 1, 0.05),
    },
)

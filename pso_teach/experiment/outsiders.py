"""A strong optimiser from outside the family, to enter as `Rival(cma_es)`."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

FIRST_WIDTH = 0.25  # of a new search, as a share of the box's width


def cma_es(objective: Callable, bounds: Any, evaluations: int, seed: int) -> None:
    """CMA-ES. Whenever it stalls, it starts afresh with twice the population.

    `objective`, `bounds`, `evaluations` and `seed` come from `Rival`. It writes no file, and leaves numpy's global
    generator alone. Its matrix algebra rounds differently on different processors, so a seed replays on one only.

    >>> from pso_teach import Rival, problems, run
    >>> from pso_teach.experiment.outsiders import cma_es
    >>> run(Rival(cma_es), problems.ellipsoid().rotated(seed=1), evaluations=1000, seed=0).fun < 0.001
    True
    """
    rng = np.random.default_rng(seed)
    low, high = np.transpose(bounds)
    dims = len(low)
    population = 4 + int(3 * np.log(dims))  # the usual default
    while evaluations > 0:
        search = new_search(rng, rng.random(dims), FIRST_WIDTH, population)  # in a box from 0 to 1
        while not search.stop():
            points = search.ask()
            inside = abs((np.array(points) + 1) % 2 - 1)  # a point beyond a wall is mirrored back into that box
            values = [objective(x) for x in low + inside * (high - low)]
            search.tell(points, values)
        evaluations -= search.countevals
        population *= 2


def new_search(rng: np.random.Generator, centre: Any, width: float, population: int) -> Any:
    """A search by the `cma` package that is silent, touches no file, and draws from `rng` alone."""
    with warnings.catch_warnings():  # it adds filters of its own
        import cma

    options = {
        "popsize": population,
        "verbose": -10,  # print nothing, and write no file
        "seed": np.nan,  # leave numpy's global generator alone
        "randn": lambda *size: rng.standard_normal(size),
    }
    return cma.CMAEvolutionStrategy(centre, width, options)

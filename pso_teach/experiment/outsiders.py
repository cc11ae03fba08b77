"""A strong optimiser from outside the family, to enter as `Rival(cma_es)`."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

FIRST_WIDTH = 0.25  # of a new search, as a share of the box's width

# cma ends a search when its values or its steps differ by less than a fixed amount, which suits only some units.
# Without these rules, a search ends when it stops gaining, or when floats can no longer tell its points apart.
NO_FIXED_TOLERANCES = {"tolfun": 0, "tolfunhist": 0, "tolx": 0, "tolxstagnation": False}


def cma_es(objective: Callable, bounds: Any, evaluations: int, seed: int) -> None:
    """CMA-ES. Whenever it stalls, it starts afresh with twice the population.

    `objective`, `bounds`, `evaluations` and `seed` come from `Rival`. It makes the same search in any units, writes
    no file, and leaves numpy's global generator alone. Its matrix algebra rounds differently on different processors,
    so a seed replays on one only.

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
            positions = np.minimum(low + inside * (high - low), high)  # the sum may round to just past the wall
            values = [objective(x) for x in positions]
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
    search = cma.CMAEvolutionStrategy(centre, width, options | NO_FIXED_TOLERANCES)
    # From 300 dimensions on, cma tests itself at coordinates that it draws from the global generator.
    search.adapt_sigma.check_consistency = lambda search: None
    return search

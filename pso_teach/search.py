"""The search loop that all algorithms share. Read `search`; the other functions are its four lines."""

import math
from collections.abc import Callable

from pso_teach.machinery.bookkeeping import is_measured, next_iteration, nothing_found, place_guesses, refuse_nan
from pso_teach.machinery.topology import choose_guides
from pso_teach.machinery.walls import is_outside
from pso_teach.swarm import Swarm, confine, copy_point, evaluate, leader


def search(swarm: Swarm, algorithm: Callable) -> None:
    """The first turn scatters the particles. Each later turn is one iteration.

    It ends when the iterations or the evaluations are used up, the target is reached, or progress stalls.
    `run` calls this. It has tied the `algorithm` to its random numbers and settings, so only the swarm is left to give.

    >>> import numpy as np
    >>> from pso_teach import algorithms, toy_swarm
    >>> from pso_teach.search import search
    >>> swarm, rng = toy_swarm([[-4], [2], [7]]), np.random.default_rng(0)
    >>> search(swarm, lambda swarm: algorithms.pso(swarm, rng))
    >>> abs(swarm.gbest).round(2).tolist()
    [0.0]
    """
    while next_iteration(swarm.machinery):
        move(swarm, algorithm)  # Eq. 1 and Eq. 2
        evaluate_all(swarm)  # f at each new position
        update_bests(swarm)  # pbest, then gbest
        spread_news(swarm)  # who hears of which best


def move(swarm: Swarm, algorithm: Callable) -> None:
    """The algorithm moves every particle. But at the start there is no best to steer by, so they are scattered."""
    if nothing_found(swarm.machinery):
        scatter(swarm)
    else:
        algorithm(swarm)


def evaluate_all(swarm: Swarm) -> None:
    """Measure the objective where each particle now stands."""
    for i in range(swarm.particles):
        if is_measured(swarm.machinery, swarm.x, i):  # by a variant's own `update_best`
            continue
        value = evaluate(swarm, swarm.x[i])
        if value == math.inf:
            refuse_nan(swarm.x[i])  # a mistake in the algorithm may be the cause
            if is_outside(swarm.machinery, swarm.x[i]):  # or it has set x without `fly`
                confine(swarm, i)
                value = evaluate(swarm, swarm.x[i])
        swarm.value[i] = value


def update_bests(swarm: Swarm) -> None:
    """A strictly lower value replaces a particle's pbest. The lowest pbest is gbest."""
    value, pbest_value = swarm.value, swarm.pbest_value
    for i in range(swarm.particles):
        if value[i] < pbest_value[i] or pbest_value[i] == math.inf:  # inf: it has no best yet
            pbest_value[i] = value[i]
            copy_point(swarm.x[i], swarm.pbest[i])
    g = leader(swarm)
    lowest = pbest_value[g]
    for i in range(swarm.particles):
        if pbest_value[i] < lowest:
            g, lowest = i, pbest_value[i]
    swarm.machinery.leader[0] = g
    copy_point(swarm.pbest[g], swarm.gbest)


def spread_news(swarm: Swarm) -> None:
    """Decide what `best_known` tells each particle: gbest or, under a topology, the best among its neighbours."""
    choose_guides(swarm.machinery, swarm.pbest_value)


def scatter(swarm: Swarm) -> None:
    """Give each particle a random position and velocity. By default it is anywhere in the box, and at rest."""
    rng, schedule = swarm.machinery.rng, swarm.machinery.schedule
    for i in range(swarm.particles):
        for d in range(swarm.dims):
            low, high = schedule.start[0, d], schedule.start[1, d]
            swarm.x[i, d] = low + (high - low) * rng.random()
            swarm.v[i, d] = schedule.start_speed * (2 * rng.random() - 1)
    place_guesses(swarm.machinery, swarm.x)  # x0, if the run has one

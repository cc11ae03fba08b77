"""Who tells whom about a best."""

import math

import numpy as np

from pso_teach.machinery import BEST, ITERATION, Machinery
from pso_teach.machinery.points import Array, Integers, pick

TOPOLOGIES = ("global", "ring", "von_neumann", "random")
GLOBAL, RING, VON_NEUMANN, RANDOM, OWN = range(5)
LINKS = (0, 2, 4, 3)  # how many others a particle informs, in each topology


def choose_guides(machinery: Machinery, pbest_value: Array) -> None:
    """Each particle follows the best pbest among its own and those that it is told about."""
    if machinery.topology == GLOBAL:
        return
    t = int(machinery.counts[ITERATION])
    guide = machinery.guide
    # Random links are drawn again after an iteration without improvement.
    again = machinery.topology == RANDOM and t > 0 and machinery.counts[BEST] == machinery.history[t - 1]
    if again or (t == 0 and machinery.topology != OWN):
        connect(machinery)
    for i in range(len(guide)):
        guide[i] = i
    for i in range(len(guide)):
        tell(machinery, pbest_value, i)


def tell(machinery: Machinery, pbest_value: Array, i: int) -> None:
    """Particle i, and all whom it informs, follow its pbest from now on, if that beats the one they follow."""
    guide = machinery.guide
    if pbest_value[i] < pbest_value[guide[i]]:
        guide[i] = i
    for j in machinery.links[i]:
        if pbest_value[i] < pbest_value[guide[j]]:
            guide[j] = i


def informants(machinery: Machinery, i: int) -> Integers:
    """The particles that tell particle i about their bests."""
    hears = np.full(len(machinery.guide), machinery.topology == GLOBAL)
    for j in np.nonzero(machinery.links == i)[0]:
        hears[j] = True
    hears[i] = False
    return np.nonzero(hears)[0]


def connect(machinery: Machinery) -> None:
    """Choose whom each particle informs: the next on a ring, the four around it on a grid, or three at random."""
    n, count = machinery.links.shape
    row = int(math.sqrt(n) + 0.5)  # the grid's width
    steps = (1, -1, row, -row)  # right, left, down and up
    for i in range(n):
        for k in range(count):
            if machinery.topology == RANDOM:
                machinery.links[i, k] = pick(machinery.rng, n)
            else:
                machinery.links[i, k] = (i + steps[k]) % n

"""Who tells whom about a best."""

import math

from pso_teach.machinery import BEST, ITERATION, Machinery
from pso_teach.machinery.points import Array, pick

TOPOLOGIES = ("global", "ring", "von_neumann", "random")
GLOBAL, RING, VON_NEUMANN, RANDOM = range(4)
LINKS = (0, 2, 4, 3)  # how many others a particle informs, in each topology


def choose_guides(machinery: Machinery, pbest_value: Array) -> None:
    """Each particle follows the best pbest among its own and those that it is told about."""
    if machinery.topology == GLOBAL:
        return
    t, links, guide = int(machinery.counts[ITERATION]), machinery.links, machinery.guide
    if t == 0 or (machinery.topology == RANDOM and machinery.counts[BEST] == machinery.history[0, t - 1]):
        connect(machinery)  # random links are drawn again after an iteration without improvement
    for i in range(len(guide)):
        guide[i] = i
    for i in range(len(guide)):
        for j in links[i]:
            if pbest_value[i] < pbest_value[guide[j]]:
                guide[j] = i


def connect(machinery: Machinery) -> None:
    """Choose whom each particle informs: the next on a ring, the four around it on a grid, or three at random."""
    n, count = machinery.links.shape
    row = int(math.sqrt(n) + 0.5)
    steps = (1, -1, row, -row)
    for i in range(n):
        for k in range(count):
            machinery.links[i, k] = pick(machinery.rng, n) if machinery.topology == RANDOM else (i + steps[k]) % n

"""What happens to a particle at the edge of the box."""

import math

from numpy.random import Generator

from pso_teach.machinery import Machinery
from pso_teach.machinery.points import Array

WALLS = ("absorb", "clamp", "reflect", "wrap", "random", "none")
ABSORB, CLAMP, REFLECT, WRAP, RANDOM, NONE = range(6)


def bring_back(machinery: Machinery, x: Array, v: Array) -> None:
    """Apply the walls to one particle's position and velocity."""
    for d in range(len(x)):
        place, low, high = x[d], machinery.floor[d], machinery.ceiling[d]
        if place < low or place > high:
            x[d], v[d] = hit_wall(machinery.walls, machinery.rng, place, v[d], low, high)


def hit_wall(walls: int, rng: Generator, x: float, v: float, low: float, high: float) -> tuple[float, float]:
    """The new position and velocity of a coordinate that has left [low, high]."""
    width = high - low
    if walls == ABSORB or width == 0 or math.isinf(x):
        v = 0.0
    elif walls == REFLECT:
        x = (x - low) % (2 * width)
        if x > width:  # an odd number of bounces
            x, v = 2 * width - x, -v
        x += low
    elif walls == WRAP:
        x = low + (x - low) % width
    elif walls == RANDOM:
        x = low + width * rng.random()
    return min(max(x, low), high), v

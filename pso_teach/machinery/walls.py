"""What happens to a particle at the edge of the box."""

import math

from numpy.random import Generator

from pso_teach.machinery import Machinery
from pso_teach.machinery.points import Array

WALLS = ("absorb", "clamp", "reflect", "wrap", "random", "none")
ABSORB, CLAMP, REFLECT, WRAP, RANDOM, NONE = range(6)


def bring_back(machinery: Machinery, x: Array, v: Array, i: int) -> None:
    """Apply the walls to row i of the positions and the velocities."""
    floor, ceiling = machinery.floor, machinery.ceiling
    for d in range(len(floor)):
        place = float(x[i, d])
        if place < floor[d] or place > ceiling[d]:
            x[i, d], v[i, d] = hit_wall(machinery.walls, machinery.rng, place, v[i, d], floor[d], ceiling[d])


def is_outside(machinery: Machinery, point: Array) -> bool:
    for d in range(len(point)):  # noqa: SIM110 (numba cannot compile `any` of a generator)
        if point[d] < machinery.floor[d] or point[d] > machinery.ceiling[d]:
            return True
    return False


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

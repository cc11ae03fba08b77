"""The test that r1 and r2 are drawn again for every particle, coordinate and iteration."""

from typing import NamedTuple

import numpy as np

from pso_teach.course.exercises.tools import Wrong
from pso_teach.swarm import Array

SAME = 0.03  # readings that differ by less are one number; two random ones differ by about 0.3
PARTICLE, ITERATION, COORDINATE = range(3)


class Readings(NamedTuple):
    """The random numbers that a loop used, each as [particle, iteration, coordinate]."""

    r1: Array
    r2: Array


def _is_shared(r: Array, axis: int) -> bool:
    return bool(np.nanmedian(np.abs(np.diff(r, axis=axis))) < SAME)


def check(readings: Readings) -> None:
    for name, r in readings._asdict().items():
        example = f"{np.nanmedian(r[0, 0]):.2f}"
        if all(_is_shared(r, axis) for axis in range(3)):
            raise Wrong(
                f"{name} is not random: it was {example} for every particle, coordinate and iteration. "
                "Draw r1 and r2 inside the loop, a number for each particle and coordinate."
            )
        if _is_shared(r, ITERATION):
            raise Wrong(
                f"The random numbers are shared between iterations: one coordinate had {name} = {r[0, 0, 0]:.2f} in "
                "every step. Draw r1 and r2 inside the loop, and make the generator only once, before it."
            )
        if _is_shared(r, COORDINATE):
            also = ", and so had the other particles" if _is_shared(r, PARTICLE) else ""
            raise Wrong(
                f"The random numbers are shared between coordinates: in one step a particle had {name} = {example} in "
                f"every coordinate{also}. It then searches along lines only. "
                "Draw a number for each coordinate of each particle, as rng.random(dims) does for one particle."
            )
        if _is_shared(r, PARTICLE):
            raise Wrong(
                f"The random numbers are shared between particles: in one iteration they all had {name} = "
                f"{r[0, 0, 0]:.2f} in their first coordinate. Draw new ones for each particle."
            )
    if _is_shared(np.array(readings), axis=0):
        raise Wrong(
            f"The two pulls share their random numbers: r1 and r2 were both {readings.r2[0, 0, 0]:.2f} in one "
            "coordinate, and equal in the others too. Draw r1 and r2 separately."
        )

"""Small tools for points and numbers, written as loops so that compiled code rounds in the same way."""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[np.float64]
Integers = NDArray[np.int64]
FAR = 1e100  # no speed or position goes beyond this, so an exploding swarm stays finite


def distance(a: Array, b: Array) -> float:
    """The length of the straight line between the points `a` and `b`.

    >>> from pso_teach.swarm import distance
    >>> distance([1, 1], [4, 5])
    5.0
    """
    total = 0.0
    for d in range(len(a)):
        total += (a[d] - b[d]) * (a[d] - b[d])
    return math.sqrt(total)


def pick(rng: Generator, n: int) -> int:
    """One of the `n` numbers 0, 1, … n − 1, drawn from `rng`. Each is as likely as the others.

    >>> import numpy as np
    >>> from pso_teach.swarm import pick
    >>> rng = np.random.default_rng(0)
    >>> [pick(rng, 3) for _ in range(6)]
    [1, 0, 0, 0, 2, 2]
    """
    return int(rng.random() * n)


def copy_point(source: Array, target: Array) -> None:
    """Copy the point `source` into `target`. It means `target[:] = source`, and compiles seconds sooner.

    >>> from pso_teach.swarm import copy_point
    >>> best = [0, 0]
    >>> copy_point([3, 4], best)
    >>> best
    [3, 4]
    """
    for d in range(len(target)):
        target[d] = source[d]

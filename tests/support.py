"""What several test files share."""

import types

import numpy as np
import pytest

from pso_teach import algorithms, fast
from pso_teach.course.lessons import notebooks_in, shipped
from pso_teach.engine.compiling import native

ALL = [getattr(algorithms, name) for name in algorithms.__all__]
LESSON_NUMBERS = range(len(notebooks_in(shipped())))
needs_numba = pytest.mark.skipif(native() is None, reason="numba is not installed")
each_algorithm = pytest.mark.parametrize("algorithm", ALL, ids=algorithms.__all__)
both_paths = pytest.mark.parametrize(
    "compiled", [pytest.param(False, id="interpreted"), pytest.param(True, id="compiled", marks=needs_numba)]
)


class Dice:
    """Stands in for the generator, with numbers chosen in advance."""

    def __init__(self, *numbers):
        self.left = list(numbers)

    def random(self):
        return self.left.pop(0)

    standard_normal = random


class Spy:
    """An objective with state, which keeps every point that it is given."""

    def __init__(self, function=lambda x: float(np.sum((x - 1) ** 2))):
        self.function, self.points = function, []

    def __call__(self, x):
        self.points.append(x)
        return self.function(x)


def marked(function):
    """A copy with `@fast`. The function itself stays unmarked, for other tests."""
    parts = function.__code__, function.__globals__, function.__name__, function.__defaults__, function.__closure__
    copy = types.FunctionType(*parts)
    copy.__annotations__, copy.__kwdefaults__ = function.__annotations__, function.__kwdefaults__
    return fast(copy)


def same(a, b):
    return (a.fun, a.nfev, a.nit) == (b.fun, b.nfev, b.nit) and (a.x == b.x).all() and (a.history == b.history).all()

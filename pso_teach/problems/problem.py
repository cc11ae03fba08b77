"""A function to optimise, with its box and whatever is known about its optimum."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pso_teach.machinery import checks
from pso_teach.machinery.checks import name_of
from pso_teach.problems.box import read_corners, read_integrality, read_names, whole_corners
from pso_teach.problems.objective import TURN, hints_for, one_number
from pso_teach.problems.placement import pack, place, random_rotation, unpack
from pso_teach.swarm import Array

LARGEST_OPTIMUM = 1e300
BYTES_PER_MATRIX_CELL = 40  # rotating holds several matrices of floats at once


def rounded(x: Array, whole: Any) -> Array:
    """A copy of x, with the nearest whole number wherever `whole` is true."""
    z = x.copy()
    for d in range(len(x)):
        if whole[d]:
            z[d] = np.rint(x[d]) + 0.0  # the sum turns -0 into 0
    return z


def not_saved(x: Array) -> float:
    """The objective of a problem that came from a file."""
    raise ValueError("A saved file holds results, and no objective. Use the Problem that you defined.")


def _default_name(function: Any) -> str:
    name = name_of(function)
    return "objective" if name == "<lambda>" else name


class Problem:
    """A function to optimise, together with the box in which to search.

    function     takes one point, as a numpy array, and returns one number
    bounds       a (low, high) pair for each coordinate, or one pair together with `dims`
    dims         the number of coordinates
    lower, upper the box's two corners, in place of `bounds`
    integrality  True for each coordinate that must be a whole number
    name         the name in tables and figures; by default, the function's name
    names        a name for each coordinate, which a result and the figures show
    maximize     True to look for the highest value; by default, the search is for the lowest
    optimum      the best value, if you know it
    optimum_x    the point that has the best value, if you know it

    Give the Problem to `run`, `repeat`, `compare` or `explore`, or call it to get the value at a point.

    >>> from pso_teach import Problem, algorithms, run
    >>> bowl = Problem(lambda x: (x[0] - 1) ** 2 + (x[1] + 2) ** 2, bounds=(-5, 5), dims=2)
    >>> run(algorithms.pso, bowl, seed=0).x.round(2).tolist()
    [1.0, -2.0]
    """

    def __init__(
        self,
        function: Callable[[Array], Any],
        bounds: Any = None,
        dims: int | None = None,
        *,
        lower: Any = None,
        upper: Any = None,
        integrality: Any = None,
        name: str | None = None,
        names: Any = None,
        maximize: bool = False,
        optimum: float | None = None,
        optimum_x: Any = None,
    ) -> None:
        if not callable(function):
            raise TypeError(f"function={checks.brief(function)} cannot be called. Pass f itself, not f(x).")
        self.function = function

        if dims is not None:
            dims = checks.whole("dims", dims, 1)
        self.lower, self.upper = read_corners(bounds, lower, upper, dims)
        self.dims = len(self.lower)

        self.integrality: NDArray[np.bool_] | None = None  # which coordinates are whole; None if none is
        if integrality is not None:
            whole = read_integrality(integrality, self.dims)
            self.lower, self.upper = whole_corners(self.lower, self.upper, whole)
            if whole.any():
                self.integrality = whole

        self.name = _default_name(function) if name is None else str(name)
        self.names = None if names is None else read_names(names, self.dims)
        self.maximize = checks.flag("maximize", maximize)

        # These two are kept even while the point is outside the box, because a shift may bring it back in.
        self._optimum: float | None = None
        self._optimum_x: Array | None = None
        if optimum is not None:
            self._optimum = checks.number("optimum", optimum, -LARGEST_OPTIMUM, LARGEST_OPTIMUM)
        if optimum_x is not None:
            self._optimum_x = checks.point("optimum_x", optimum_x, self.dims)
        if self._optimum_is_outside():
            raise ValueError(f"optimum_x={checks.brief(optimum_x)} is outside the bounds. Widen them, or leave it out.")

        self.movable = True  # False if the function has better values outside its box
        self.placement = np.array([self.sign])  # its shift and rotation; see placement.py
        self.recipe: str | None = None  # code that builds this problem, if it is one of ours

    def as_seen(self, x: Array) -> Array:
        """A copy of the point x, rounded where the problem wants whole numbers."""
        return x.copy() if self.integrality is None else rounded(x, self.integrality)

    @property
    def sign(self) -> float:
        """Algorithms minimise sign × objective."""
        return -1.0 if self.maximize else 1.0

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """A (low, high) pair for each coordinate."""
        return list(zip(self.lower.tolist(), self.upper.tolist(), strict=True))

    @property
    def optimum_x(self) -> Array | None:
        """The best point; None if it is unknown, or outside the box."""
        if self._optimum_x is None or self._optimum_is_outside():
            return None
        return self._optimum_x.copy()

    @property
    def optimum(self) -> float | None:
        """The best value; None if it is unknown, or if its point is outside the box."""
        return None if self._optimum_is_outside() else self._optimum

    def _optimum_is_outside(self) -> bool:
        return self._optimum_x is not None and not self.contains(self._optimum_x)

    def contains(self, x: Array) -> bool:
        """Say whether a point is inside the box.

        `x` is the point, with a number for each coordinate. Returns True or False. The walls count as inside.

        >>> from pso_teach import problems
        >>> bowl = problems.sphere(bounds=(-5, 5))
        >>> bowl.contains([5, 0]), bowl.contains([6, 0])
        (True, False)
        """
        return bool(np.all((self.lower <= x) & (x <= self.upper)))

    def __call__(self, x: Any) -> float:
        """Compute the function's value at one point.

        `x` is the point, with a number for each coordinate. It may be outside the box. Returns a float.

        >>> from pso_teach import problems
        >>> bowl = problems.sphere()
        >>> bowl([3, 4])
        25.0
        """
        point = np.array(x, dtype=float, ndmin=1)
        if point.shape != (self.dims,):
            raise ValueError(f"x={checks.brief(x)} does not fit dims={self.dims}. Give one point of that many numbers.")
        with np.errstate(over="ignore"):
            return self.sign * self.cost(point, self.placement)  # `cost` is always minimised, so undo its sign

    def cost(self, x: Array, placement: Array) -> float:
        """The value to minimise, as the search loop asks for it."""
        seen = x if self.integrality is None else rounded(x, self.integrality)
        try:
            with TURN.lock:
                value = self.function(np.array(place(seen, placement)))  # a new array, which it may keep or spoil
        except Exception as error:
            error.add_note(f"The objective {self.name!r} raised this at the point {np.array(seen).tolist()}.")
            for hint in hints_for(error):
                error.add_note(hint)
            raise
        if isinstance(value, float):  # the usual case, which must be fast
            return -float(value) if self.maximize else float(value)
        return self.sign * one_number(value, self.name, np.array(x))

    def named(self, name: str) -> "Problem":
        """Make a copy of this problem with another name.

        `name` is the text for tables and figures. Returns a new Problem; this one does not change.

        >>> from pso_teach import problems
        >>> sphere = problems.sphere()
        >>> sphere.named("Bowl").name, sphere.name
        ('Bowl', 'Sphere')
        """
        return self._copy(str(name))

    def shifted(self, by: Any, *, box: bool = False) -> "Problem":
        """Make a copy of this problem with its landscape moved.

        by   how far to move it: one number for all coordinates, or a number for each
        box  True moves the box too; by default the box stays, and the optimum must stay inside it

        Returns a new Problem; this one does not change.

        >>> from pso_teach import problems
        >>> moved = problems.sphere().shifted([3, 4])
        >>> moved.optimum_x.tolist(), moved([3, 4]), moved([0, 0])
        ([3.0, 4.0], 0.0, 25.0)
        """
        step = checks.point("by", by, self.dims)
        box = checks.flag("box", box)
        if np.any(self.as_seen(step) != step):
            raise ValueError(f"by={checks.brief(by)} would spoil the whole numbers of {self.name!r}. Give whole steps.")

        by_as_code = np.asarray(by).tolist()
        if box:
            call = f"shifted({by_as_code}, box=True)"
            moved = self._copy(self._name_with("moved with its box"), call)
            moved.lower = self.lower + step
            moved.upper = self.upper + step
        else:
            call = f"shifted({by_as_code})"
            if step.any():
                self._require_movable(call)
            moved = self._copy(self._name_with("moved"), call)

        pivot, original_pivot, matrix = self._placement_parts()
        moved.placement = pack(self.sign, pivot + step, original_pivot, matrix)
        if self._optimum_x is not None:
            moved._optimum_x = self._optimum_x + step
        if moved._optimum_is_outside() and not self._optimum_is_outside():
            raise ValueError(
                f"{call} would put the optimum of {self.name!r} at {checks.brief(moved._optimum_x)}, outside the "
                "box. Shift it less, or widen the bounds."
            )
        return moved

    def rotated(self, seed: int = 0) -> "Problem":
        """Make a copy of this problem with its landscape turned at random.

        `seed` chooses the rotation: the same seed gives the same one. The landscape turns about its optimum or,
        if that is unknown, about the centre of the box. Returns a new Problem with the same box.

        >>> from pso_teach import problems
        >>> valley = problems.rosenbrock()
        >>> turned = valley.rotated(seed=1)
        >>> turned([1, 1]), turned([2, 4]) > valley([2, 4])  # the optimum stays; (2, 4) is now out of the valley
        (0.0, True)
        """
        seed = checks.whole("seed", seed, 0)
        call = f"rotated(seed={seed})"
        self._require_movable(call)
        if self.integrality is not None:
            raise ValueError(f"{call} would spoil the whole numbers of {self.name!r}. Use it as it is.")
        checks.fits(BYTES_PER_MATRIX_CELL * self.dims**2, dims=self.dims)

        pivot, original_pivot, matrix = self._placement_parts()
        if matrix.size == 0:  # this is its first rotation
            matrix = np.eye(self.dims)
        centre = (self.lower + self.upper) / 2
        new_pivot = centre if self._optimum_x is None else self._optimum_x
        new_original_pivot = original_pivot + matrix @ (new_pivot - pivot)
        new_matrix = matrix @ random_rotation(self.dims, seed)

        turned = self._copy(self._name_with("rotated"), call)
        turned.placement = pack(self.sign, new_pivot, new_original_pivot, new_matrix)
        return turned

    def _placement_parts(self) -> tuple[Array, Array, Array]:
        """The pivot, the original pivot and the matrix, as placement.py describes them."""
        if len(self.placement) > 1:
            return unpack(self.placement, self.dims)
        pivot = np.zeros(self.dims) if self._optimum_x is None else self.as_seen(self._optimum_x)
        no_matrix = np.empty((0, self.dims))
        return pivot, pivot, no_matrix

    def _require_movable(self, call: str) -> None:
        """Refuse the call, such as "shifted(3)", if the known optimum might be wrong after it."""
        if not self.movable:
            raise ValueError(
                f"{call} would spoil the known optimum of {self.name!r}, which has better values outside its box. "
                "Use it as it is, or choose another problem."
            )
        if self._optimum is not None and self._optimum_x is None:
            raise ValueError(
                f"{call} might take optimum={self._optimum:g} of {self.name!r} out of the box. "
                "Give the Problem its optimum_x too, or no optimum."
            )

    def _name_with(self, word: str) -> str:
        """Its name with the word at the end, as in "Sphere, moved", unless the name has that word already."""
        return self.name if word in self.name.split(", ") else f"{self.name}, {word}"

    def _copy(self, name: str, call: str | None = None) -> "Problem":
        """A copy with another name. The `call` that makes it, such as "shifted(3)", is added to its recipe."""
        other = copy.copy(self)
        other.name = name
        if self.recipe and call:
            other.recipe = f"{self.recipe}.{call}"
        return other

    def __repr__(self) -> str:
        aim = "maximise" if self.maximize else "minimise"
        return f"<Problem {self.name!r}: {aim} in {self.dims}-D>"

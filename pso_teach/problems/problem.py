"""A function to optimise, with its box and whatever is known about its optimum."""

import copy
import numbers
import re
import threading
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from pso_teach.machinery import checks
from pso_teach.machinery.checks import name_of
from pso_teach.swarm import Array

# An explorer works in the background, and an objective may hold state.
_ONE_AT_A_TIME = threading.RLock()


def place(x: Array, placement: Array) -> Array:
    """Undo a problem's shift and rotation. `placement` is its sign, its pivot now, its pivot before, and a matrix."""
    dims = len(x)
    if len(placement) == 1:
        return x
    z = np.empty(dims)
    for d in range(dims):
        if len(placement) == 1 + 2 * dims:
            offset = x[d] - placement[1 + d]
        else:
            offset = 0.0
            for k in range(dims):
                offset += placement[1 + (2 + d) * dims + k] * (x[k] - placement[1 + k])
        z[d] = offset + placement[1 + dims + d]
    return z


def rounded(x: Array, whole: Any) -> Array:
    """A copy of x, with the nearest whole number wherever `whole` is true."""
    z = x.copy()
    for d in range(len(x)):
        if whole[d]:
            z[d] = np.rint(x[d]) + 0.0  # the sum turns -0 into 0
    return z


def _corners(bounds: Any, lower: Any, upper: Any, dims: int | None) -> Array:
    """The box, in whichever way it was given."""
    if (bounds is None) == (lower is None) or (lower is None) != (upper is None):
        raise TypeError(
            f"bounds={checks.brief(bounds)}, lower={checks.brief(lower)} and upper={checks.brief(upper)} are not one "
            "box. Give either bounds=[(low, high), ...], or both lower=[...] and upper=[...]."
        )
    if bounds is None:
        ends = {"lower": lower, "upper": upper}
        sizes = [checks.floats(name, end, "a number for each coordinate").shape for name, end in ends.items()]
        if not (dims := dims or max(sizes) and max(sizes)[0] or 0):
            raise ValueError(f"lower={checks.brief(lower)} does not say how many coordinates there are. Give dims too.")
        checks.fits(64 * dims, dims=dims)
        corners = np.array([checks.point(name, end, dims) for name, end in ends.items()])
        if np.any(corners[0] > corners[1]):
            raise ValueError(f"lower={checks.brief(lower)} is above upper={checks.brief(upper)}. Swap those numbers.")
        return corners
    try:
        corners = checks.box("bounds", bounds, dims)
    except ValueError as error:
        error.add_note("If you have the box as two corners, write Problem(f, lower=[...], upper=[...]).")
        raise
    in_pairs = hasattr(bounds, "lb") or (isinstance(bounds, list) and all(isinstance(pair, tuple) for pair in bounds))
    (a, c, *_), (b, d, *_) = np.tile(corners, 2)
    if corners.shape == (2, 2) and not in_pairs and a < c and b < d and b != c:  # the other reading is a box too
        checks.warn(
            f"bounds={checks.brief(bounds)} is read as x[0] from {a:g} to {b:g}, and x[1] from {c:g} to {d:g}. If you "
            f"mean two corners, write lower=[{a:g}, {b:g}], upper=[{c:g}, {d:g}]. If not, write a list of tuples."
        )
    return corners


def not_saved(x: Array) -> float:
    """The objective of a problem that came from a file."""
    raise ValueError("A saved file holds results, and no objective. Use the Problem that you defined.")


def _hints(error: Exception) -> list[str]:
    """Advice for the usual ways to mistake what an objective is given."""
    if isinstance(error, TypeError) and " required " in str(error) and " argument" in str(error):
        return [
            "An objective takes the whole point as one array: def f(x), with x[0], x[1], ...",
            "To give it further arguments, fix them first: Problem(functools.partial(f, data=data), ...).",
        ]
    if isinstance(error, np.exceptions.AxisError) or re.search("too many indices|tuple index out of range", str(error)):
        return ["An objective gets one point at a time, not the whole swarm: write x[0], not x[:, 0], and no axis."]
    return []


def _rotation(dims: int, seed: int) -> Array:
    """Every orientation is equally likely. Gram–Schmidt, because LAPACK's last bits depend on the processor."""
    axes = np.random.default_rng(seed).standard_normal((dims, dims)).T.copy()
    for k, axis in enumerate(axes):
        axis /= np.sqrt((axis * axis).sum())
        axes[k + 1 :] -= (axes[k + 1 :] * axis).sum(axis=1, keepdims=True) * axis
    axes[:, 0] *= np.linalg.slogdet(axes)[0]  # a rotation, not a mirror image
    return axes.T


class Problem:
    """A function to optimise, together with the box in which to search.

    function     takes one point, as a numpy array, and returns one number
    bounds       a (low, high) pair for each coordinate, or one pair together with `dims`
    dims         the number of coordinates
    lower, upper the box's two corners, in place of `bounds`
    integrality  True for each coordinate that must be a whole number
    name         the name in tables and figures; by default, the function's name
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
        maximize: bool = False,
        optimum: float | None = None,
        optimum_x: Any = None,
    ) -> None:
        if not callable(function):
            raise TypeError(f"function={checks.brief(function)} cannot be called. Pass f itself, not f(x).")
        self.function = function
        self.lower, self.upper = _corners(bounds, lower, upper, None if dims is None else checks.whole("dims", dims, 1))
        self.dims = len(self.lower)
        self.integrality = None if integrality is None else self._keep_whole(integrality)
        own_name = name_of(function)
        self.name = str(name) if name is not None else "objective" if own_name == "<lambda>" else own_name
        self.maximize = checks.flag("maximize", maximize)
        self._optimum = None if optimum is None else checks.number("optimum", optimum, -1e300, 1e300)
        self._pivot = None if optimum_x is None else checks.point("optimum_x", optimum_x, self.dims)
        if self._pivot is not None and not self.contains(self._pivot):
            raise ValueError(f"optimum_x={checks.brief(optimum_x)} is outside the bounds. Widen them, or leave it out.")
        self.movable = True
        self.placement = np.array([self.sign])
        self.recipe: str | None = None  # code that builds this problem, if it is one of ours

    def _keep_whole(self, integrality: Any) -> Any:
        """Which coordinates are whole, or None if none is. Their bounds move in to the nearest whole numbers."""
        flags = np.array(integrality, dtype=object)
        if flags.shape not in ((), (self.dims,)) or any(flag not in (False, True) for flag in flags.flat):
            raise ValueError(
                f"integrality={checks.brief(integrality)} does not fit dims={self.dims}. "
                "Give True or False for each coordinate, or one for all."
            )
        whole = np.broadcast_to(flags, self.dims).astype(bool)
        low, high = np.where(whole, np.ceil(self.lower), self.lower), np.where(whole, np.floor(self.upper), self.upper)
        if (low > high)[d := int(np.argmax(low > high))]:
            raise ValueError(
                f"integrality makes x[{d}] whole, but there is no whole number from {self.lower[d]:g} to "
                f"{self.upper[d]:g}. Widen its bounds."
            )
        self.lower, self.upper = low + 0.0, high
        return whole if whole.any() else None

    def as_seen(self, x: Array) -> Array:
        """A copy of the point x, rounded where the problem wants whole numbers."""
        return x.copy() if self.integrality is None else rounded(x, self.integrality)

    @property
    def sign(self) -> float:
        """Algorithms minimise sign × objective."""
        return -1.0 if self.maximize else 1.0

    @property
    def bounds(self) -> list[tuple[float, float]]:
        return list(zip(self.lower.tolist(), self.upper.tolist(), strict=True))

    @property
    def optimum_x(self) -> Array | None:
        return self._pivot.copy() if self._pivot is not None and self.contains(self._pivot) else None

    @property
    def optimum(self) -> float | None:
        return self._optimum if self._pivot is None or self.contains(self._pivot) else None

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
            return self.sign * self.cost(point, self.placement)

    def cost(self, x: Array, placement: Array) -> float:
        """The value to minimise, as the search loop asks for it."""
        try:
            with _ONE_AT_A_TIME:
                value = self.function(place(self.as_seen(x), placement))
        except Exception as error:
            error.add_note(f"The objective {self.name!r} raised this at the point {self.as_seen(x).tolist()}.")
            for hint in _hints(error):
                error.add_note(hint)
            raise
        return self.sign * (float(value) if isinstance(value, float) else self._one_number(value, x))

    def _one_number(self, value: Any, x: Array) -> float:
        if isinstance(value, numbers.Real | Decimal):
            return float(value)
        if np.ma.is_masked(value) and np.size(value) == 1:  # as a plain array it would read 0
            return np.nan
        if value is None:
            fault = "None. Is its `return` missing?"
        elif isinstance(value, str | bytes):
            fault = f"the text {checks.brief(value)}."
        else:
            try:
                array = np.asarray(value)
            except ValueError:  # ragged
                array = np.asarray(value, dtype=object)
            if array.size == 1 and array.dtype.kind in "biuf":
                return float(array.item())
            if array.size != 1:
                fault = f"{array.size} values, {checks.brief(value)}. Add them up, or pick one."
            elif array.dtype.kind == "c":
                fault = f"the complex number {checks.brief(value)}. Take its abs() or its real part."
            else:
                fault = f"{checks.brief(value)}."
        raise TypeError(
            f"The objective {self.name!r} must return one real number, but at {checks.brief(x)} it returned {fault}"
        )

    def named(self, name: str) -> "Problem":
        """Make a copy of this problem with another name.

        `name` is the text for tables and figures. Returns a new Problem; this one does not change.

        >>> from pso_teach import problems
        >>> sphere = problems.sphere()
        >>> sphere.named("Bowl").name, sphere.name
        ('Bowl', 'Sphere')
        """
        return self._variant(str(name), "")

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
        call = f".shifted({np.asarray(by).tolist()}{', box=True' * checks.flag('box', box)})"
        if np.any(self.as_seen(step) != step):
            raise ValueError(f"by={checks.brief(by)} would spoil the whole numbers of {self.name!r}. Give whole steps.")
        moved = self._variant(self._marked("moved with its box" if box else "moved"), call)
        if box:
            moved.lower, moved.upper = self.lower + step, self.upper + step
        elif step.any():
            self._require_movable(call[1:])
        now, before, matrix = self._frame()
        moved.placement = np.concatenate([[self.sign], now + step, before, matrix])
        if self._pivot is not None:
            moved._pivot = self._pivot + step
            if self.optimum_x is not None and moved.optimum_x is None:
                raise ValueError(
                    f"{call[1:]} would put the optimum of {self.name!r} at {checks.brief(moved._pivot)}, outside the "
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
        call = f".rotated(seed={checks.whole('seed', seed, 0)})"
        self._require_movable(call[1:])
        if self.integrality is not None:
            raise ValueError(f"{call[1:]} would spoil the whole numbers of {self.name!r}. Use it as it is.")
        checks.fits(40 * self.dims**2, dims=self.dims)
        turn = _rotation(self.dims, int(seed))
        now, before, flat = self._frame()
        matrix = flat.reshape(self.dims, self.dims) if len(flat) else np.eye(self.dims)
        pivot = (self.lower + self.upper) / 2 if self._pivot is None else self._pivot
        turned = self._variant(self._marked("rotated"), call)
        turned.placement = np.concatenate(
            [[self.sign], pivot, before + matrix @ (pivot - now), (matrix @ turn).ravel()]
        )
        return turned

    def _frame(self) -> list[Array]:
        if len(self.placement) > 1:
            return np.split(self.placement[1:], [self.dims, 2 * self.dims])
        pivot = np.zeros(self.dims) if self._pivot is None else self.as_seen(self._pivot)
        return [pivot, pivot, np.empty(0)]

    def _require_movable(self, call: str) -> None:
        if not self.movable:
            raise ValueError(
                f"{call} would spoil the known optimum of {self.name!r}, which has better values outside its box. "
                "Use it as it is, or choose another problem."
            )
        if self._optimum is not None and self._pivot is None:
            raise ValueError(
                f"{call} might take optimum={self._optimum:g} of {self.name!r} out of the box. "
                "Give the Problem its optimum_x too, or no optimum."
            )

    def _marked(self, word: str) -> str:
        return self.name if word in self.name.split(", ") else f"{self.name}, {word}"

    def _variant(self, name: str, call: str) -> "Problem":
        variant = copy.copy(self)
        variant.name, variant.recipe = name, self.recipe and self.recipe + call
        return variant

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {'maximise' if self.maximize else 'minimise'} in {self.dims}-D>"

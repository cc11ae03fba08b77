"""A problem in one or two dimensions, sampled on a grid for drawing."""

import timeit
from collections.abc import Callable, Sequence

import numpy as np

from pso_teach.display.quiet import quiet
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array

SIDE = 160  # points along each side of the grid, at most
CURVE_POINTS = 1201  # of a 1-D problem, at most
ROOM_BELOW = 0.32  # of a curve's height; the selected particle's arrows are drawn there
ROOM_ABOVE = 0.06
SMALLEST_SIDE = 4
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
SECONDS_ALLOWED = 3.0  # for the whole grid; a slow objective gets a coarser one


class Terrain:
    """`shade[row, column]` runs from 0 at the best value in view to 1 at the worst, and is NaN where f is not finite.

    It goes by rank, so a landscape shows its shape whatever its scale. `values` has f itself.

    view    the low and the high corner of the part to draw
    walled  a point outside the box gets the value of the nearest point inside
    cost    a quicker stand-in for `problem.cost`; only a shipped objective has one, so it never prints or changes
    """

    def __init__(
        self, problem: Problem, view: Array, walled: bool = True, cost: Callable[[Array, Array], float] | None = None
    ) -> None:
        self.view = view
        self.axes = axis_names(problem)
        self._corners = view
        self._problem = problem
        self._walled = walled
        self._shipped_cost = cost

        self._side = self._affordable_side()
        values = self._sample(self._side)
        self.values = problem.sign * values
        self._first_fingerprint = self._steady_fingerprint()

        finite = np.isfinite(values)
        finite_values = values[finite] if finite.any() else [0.0]
        self._levels, counts = np.unique(finite_values, return_counts=True)
        ranks = np.cumsum(counts) - counts[0]  # the best level has rank 0
        self._shades = ranks / max(1, ranks[-1])
        self.shade = np.where(finite, self.shade_of(values), np.nan)

    def is_stale(self) -> bool:
        """Whether the objective has changed, as it does when a student edits a global that it reads."""
        if self._first_fingerprint is None:
            return False
        return self._first_fingerprint != self._fingerprint()

    def shade_of(self, values: Array) -> Array:
        """The shade of each value. One that is better than all in view gets -1, and one that is worse gets 2."""
        return np.interp(values, self._levels, self._shades, left=-1.0, right=2.0)

    def in_picture(self, points: Array) -> Array:
        """Where points of the problem are drawn. On a map, that is where they are."""
        return points

    def _sample(self, side: int) -> Array:
        """The cost at each point of a grid over the view, with `side` points along each coordinate."""
        problem = self._problem
        low, high = self._corners
        grid = np.meshgrid(*np.linspace(low, high, side).T)
        points = np.stack(grid, axis=-1).reshape(-1, problem.dims)
        if self._walled:
            points = np.clip(points, problem.lower, problem.upper)

        with np.errstate(all="ignore"):
            if self._shipped_cost is not None:
                costs = [self._shipped_cost(point, problem.placement) for point in points]
            else:
                with quiet():
                    costs = [problem.cost(point, problem.placement) for point in points]
        return np.reshape(costs, grid[0].shape)

    def _affordable_side(self) -> int:
        """The side of the finest grid that fits in the time allowed, judged from one with a side of 2."""
        timings = timeit.repeat(lambda: self._sample(2), number=1, repeat=3)
        seconds = min(timings)  # the least, as a busy machine adds pauses
        small_grids = SECONDS_ALLOWED / (seconds + 1e-9)
        if self._problem.dims == 1:
            return int(np.clip(2 * small_grids, SMALLEST_SIDE, CURVE_POINTS))
        return int(np.clip(2 * small_grids**0.5, SMALLEST_SIDE, SIDE))

    def _fingerprint(self) -> bytes:
        """The values on a much coarser grid: a quick way to tell whether the objective is still the same."""
        return self._sample(max(2, self._side // 12)).tobytes()

    def _steady_fingerprint(self) -> bytes | None:
        """The fingerprint to compare later ones with; None if that would tell nothing."""
        if self._shipped_cost is not None:
            return None
        fingerprint = self._fingerprint()
        if fingerprint != self._fingerprint():  # a noisy objective would never look the same
            return None
        return fingerprint


class Curve(Terrain):
    """The landscape of a 1-D problem: `values` against `x`.

    Its picture has x across and f(x) up. So its `view` has two coordinates, as a map's has, and a swarm is drawn alike.
    """

    def __init__(
        self, problem: Problem, view: Array, walled: bool = True, cost: Callable[[Array, Array], float] | None = None
    ) -> None:
        super().__init__(problem, view, walled, cost)
        (left,), (right,) = view
        self.x = np.linspace(left, right, len(self.values))
        finite = np.isfinite(self.values)
        self.values = np.where(finite, self.values, np.nan)
        lowest, highest = view_of(self.values[finite] if finite.any() else np.zeros(1))
        self.lowest = float(lowest)
        height = highest - lowest
        self.view = np.array([[left, lowest - ROOM_BELOW * height], [right, highest + ROOM_ABOVE * height]])
        worst = lowest if problem.maximize else highest
        self.heights = np.where(finite, self.values, worst)  # a particle must be drawn somewhere

    def in_picture(self, points: Array) -> Array:
        """Each point with its height on the curve."""
        return np.concatenate([points, np.interp(points, self.x, self.heights)], axis=-1)


def terrain_of(
    problem: Problem, view: Array, walled: bool = True, cost: Callable[[Array, Array], float] | None = None
) -> Terrain:
    """The curve of a 1-D problem, or the map of a 2-D one."""
    kind = Curve if problem.dims == 1 else Terrain
    return kind(problem, view, walled, cost)


def axis_names(problem: Problem) -> list[str]:
    """What a figure calls each coordinate: its given name; or x₁, x₂ and so on; or x, if it is the only one."""
    if problem.names:
        return list(problem.names)
    if problem.dims == 1:
        return ["x"]
    return [f"x{d + 1}".translate(SUBSCRIPTS) for d in range(problem.dims)]


def view_of(points: Array | Sequence[Array]) -> Array:
    """The smallest box that holds all the points, with some width in every coordinate."""
    low = np.min(points, axis=0)
    high = np.max(points, axis=0)
    padding = np.where(low == high, np.maximum(1.0, abs(low) / 10), 0.0)
    return np.array([low - padding, high + padding])

"""`by_hand`: the table of a few iterations that an exam asks for, made by the course's own moves."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from pso_teach.engine.new_swarm import toy_swarm
from pso_teach.engine.tracebacks import short_tracebacks
from pso_teach.experiment.table import MAX_ROWS, Table
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem
from pso_teach.search import evaluate_all, update_bests
from pso_teach.swarm import Array, Swarm, fly, steer

COLUMNS = ["x", "v", "value", "pbest", "gbest"]
DECIMALS = 4


class Row(NamedTuple):
    """One particle at the end of one iteration. A point is a plain number in 1-D, and a tuple otherwise."""

    iteration: int
    particle: int
    x: Any
    v: Any
    value: float
    pbest: Any
    gbest: Any


class GivenNumbers:
    """Stands in for the generator that `steer` draws from, and gives it these numbers in turn."""

    def __init__(self, numbers: Iterable[float]) -> None:
        self._numbers = iter(numbers)

    def random(self) -> float:
        return next(self._numbers)


class HandTable(Table):
    """A table that shows decimals, as a calculation on paper has them."""

    @property
    def _constructor(self) -> type["HandTable"]:
        return HandTable

    def _cells(self) -> Any:
        import pandas as pd  # the site has none, and has a table of its own

        return pd.DataFrame(self).map(written)

    def _repr_html_(self) -> str:
        """The iteration and the particle are columns, so that each has its heading."""
        return self._cells().reset_index().to_html(border=0, index=False, max_rows=MAX_ROWS)


def written(value: Any) -> str:
    """A number or a point, to four decimals, without the zeros at the end."""
    if isinstance(value, tuple):
        return f"({', '.join(map(written, value))})"
    if not isinstance(value, float):
        return str(value)
    rounded = round(value, DECIMALS) + 0.0  # adding 0 turns −0 into 0
    return f"{rounded:.12g}"


@short_tracebacks
def by_hand(
    problem: Problem, x: Any, v: Any = 0, *, w: Any, c1: float, c2: float, r1: Any, r2: Any, iterations: int = 1,
    pbest: Any = None, vmax: Any = None, walls: str = "absorb",
) -> Table:  # fmt: skip
    """Work some iterations of PSO with given "random" numbers, as an exam asks.

    problem      a Problem, to minimise or to maximise
    x, v         the start: a row for each particle. In 1-D, a plain list will do.
    w            one number, or one for each iteration
    c1, c2       the weights of the cognitive and the social pull
    r1, r2       one number; one for each iteration; or an array [iteration][particle], or [iteration][particle][d]
    iterations   how many to work
    pbest        the personal bests at the start; by default, x
    vmax, walls  as in `run`. A particle that meets a wall stops there; with walls="clamp" it keeps its velocity.

    The table has a row for each iteration and particle; iteration 0 is the start. All the particles move before the
    bests are updated, and a row shows the bests after that.

    >>> from pso_teach import Problem, by_hand
    >>> square = Problem(lambda x: x[0] ** 2, bounds=(-10, 10), dims=1)
    >>> table = by_hand(square, x=[4, -2], v=[1, 0], w=0.5, c1=1, c2=2, r1=0.3, r2=0.25)
    >>> table.x.tolist(), table.gbest.tolist()
    ([4.0, -2.0, 1.5, -2.0], [-2.0, -2.0, 1.5, 1.5])
    """
    options = {"pbest": pbest, "vmax": vmax, "walls": walls}
    rows = worked_rows(problem, x, v, w=w, c1=c1, c2=c2, r1=r1, r2=r2, iterations=iterations, **options)
    return HandTable(rows).set_index(["iteration", "particle"])


def worked_rows(
    problem: Problem, x: Any, v: Any, *, w: Any, c1: float, c2: float, r1: Any, r2: Any, iterations: int,
    pbest: Any = None, **options: Any,
) -> list[Row]:  # fmt: skip
    """The rows of `by_hand`."""
    swarm = _start(problem, x, v, pbest, options)
    iterations = checks.whole("iterations", iterations, 0)
    checks.fits(1000 * iterations * swarm.x.size, iterations=iterations)
    shape = (iterations, swarm.particles, swarm.dims)
    w = _spread_over("w", w, shape[:1])
    c1 = checks.number("c1", c1)
    c2 = checks.number("c2", c2)
    r = np.stack([_random_numbers("r1", r1, shape), _random_numbers("r2", r2, shape)], axis=-1)
    rng: Any = GivenNumbers(r.flat)  # `steer` takes r1 and then r2, for each coordinate in turn

    rows = _rows(0, swarm, problem)
    for t in range(iterations):
        for i in range(swarm.particles):
            steer(swarm, rng, i, swarm.gbest, w[t], c1, c2)  # Eq. 1
            fly(swarm, i)  # Eq. 2
        evaluate_all(swarm)
        update_bests(swarm)
        rows += _rows(t + 1, swarm, problem)
    return rows


def _start(problem: Problem, x: Any, v: Any, pbest: Any, options: dict[str, Any]) -> Swarm:
    if not isinstance(problem, Problem):
        raise TypeError(
            f"problem={checks.brief(problem)} is not a Problem. "
            "Wrap your function, as in Problem(f, bounds=(-10, 10), dims=1), and add maximize=True if you maximise."
        )
    x = _points("x", x, problem.dims)
    v = np.full(x.shape, v) if checks.is_number(v) else v
    v = _points("v", v, problem.dims, len(x))
    pbest = x if pbest is None else _points("pbest", pbest, problem.dims, len(x))
    for name, points in ("x", x), ("pbest", pbest):
        if options.get("walls") != "none" and not all(map(problem.contains, points)):
            raise ValueError(f"{name}={checks.brief(points)} reaches outside the box. Widen it, or give walls='none'.")
    swarm = toy_swarm(x, v, pbest, problem, **options)
    if np.any(swarm.value < swarm.pbest_value):
        raise ValueError(
            f"pbest={checks.brief(pbest)} is worse than x for some particle, so it is not that particle's best. "
            "Check the numbers, and whether the problem needs maximize=True."
        )
    return swarm


def _points(name: str, given: Any, dims: int, particles: int | None = None) -> Array:
    """A row for each particle."""
    wanted = f"a row of {dims} for each {f'of the {particles} particles' if particles else 'particle'}"
    points = checks.floats(name, given, wanted)
    if dims == 1 and points.ndim == 1:
        points = points[:, None]
    if points.ndim != 2 or points.shape != (particles or len(points) or 1, dims):
        raise ValueError(f"{name}={checks.brief(given)} does not fit. Give {wanted}.")
    return points


def _spread_over(name: str, given: Any, shape: tuple[int, ...]) -> Array:
    """An array of this shape. What is `given` covers its first axes, and is the same along the others."""
    shapes = " or ".join(str(shape[:axes]) for axes in range(1, len(shape) + 1))
    wanted = f"one number, or numbers in the shape {shapes}: first by iteration"
    numbers = checks.floats(name, given, wanted)
    if numbers.shape != shape[: numbers.ndim]:
        raise ValueError(f"{name}={checks.brief(given)} has the shape {numbers.shape}. Give {wanted}.")
    missing_axes = (1,) * (len(shape) - numbers.ndim)
    return np.broadcast_to(numbers.reshape(numbers.shape + missing_axes), shape)


def _random_numbers(name: str, given: Any, shape: tuple[int, ...]) -> Array:
    numbers = _spread_over(name, given, shape)
    if np.any((numbers < 0) | (numbers > 1)):
        raise ValueError(f"{name}={checks.brief(given)} stands for random numbers. Keep them from 0 to 1.")
    return numbers


def _rows(iteration: int, swarm: Swarm, problem: Problem) -> list[Row]:
    rows = []
    for i in range(swarm.particles):
        value = problem.sign * float(swarm.value[i])  # the swarm always minimises
        x, v, pbest, gbest = map(_plain, (swarm.x[i], swarm.v[i], swarm.pbest[i], swarm.gbest))
        rows.append(Row(iteration, i, x, v, value, pbest, gbest))
    return rows


def _plain(point: Array) -> Any:
    return float(point[0]) if len(point) == 1 else tuple(point.tolist())

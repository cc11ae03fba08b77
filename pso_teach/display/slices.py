"""A slice of a problem: one or two coordinates vary, and the others stay at the best point's."""

import math
from typing import Any, NamedTuple

import numpy as np

from pso_teach.display.terrain import axis_names
from pso_teach.engine.result import Result
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array

MOST_IN_TITLE = 2  # of the coordinates that stay


class Slice(NamedTuple):
    """What a figure draws of a problem."""

    problem: Problem  # in one or two dimensions
    columns: list[int]  # its coordinates, among those of the whole problem
    through: Array | None = None  # the point that it goes through; None if it is the whole problem

    def holds(self, points: Array) -> bool:
        """Whether all these points of the whole problem lie in the slice."""
        if self.through is None:
            return True
        return bool(np.all(np.delete(points, self.columns, axis=1) == np.delete(self.through, self.columns)))


def slice_of(subject: Problem | Result, along: Any, argument: str) -> Slice:
    """The slice `along` these coordinates, through a result's best point or a problem's optimum.

    By default it is along the first two. A problem that has no more is left whole.
    """
    whole = subject.problem if isinstance(subject, Result) else subject
    if along is None and whole.dims <= 2:
        return Slice(whole, list(range(whole.dims)))
    columns = [0, 1] if along is None else _columns(along, whole)

    through = subject.x if isinstance(subject, Result) else whole.optimum_x
    if through is None:
        raise ValueError(
            f"{argument} holds {whole.name!r}, with dims={whole.dims} and no known optimum to slice through. "
            "Give what `run` returns, for a slice through its best point."
        )

    def value_in_slice(point: Array) -> float:
        x = through.copy()
        x[columns] = point
        return whole(x)

    names = axis_names(whole)
    staying = [f"{names[d]} = {_number(through[d], *whole.bounds[d])}" for d in range(whole.dims) if d not in columns]
    if len(staying) > MOST_IN_TITLE:
        where = "its best point" if isinstance(subject, Result) else "its optimum"
        title = f"{whole.name}: a slice through {where}"
    elif staying:
        title = f"{whole.name}: the slice at {', '.join(staying)}"
    else:
        title = whole.name
    bounds = [whole.bounds[d] for d in columns]
    part = Problem(value_in_slice, bounds, name=title, names=[names[d] for d in columns], maximize=whole.maximize)
    return Slice(part, columns, through)


def _number(value: float, low: float, high: float) -> str:
    """A coordinate to about a thousandth of its range."""
    if low == high:
        return f"{value:g}"
    decimals = 2 - math.floor(math.log10(high - low) - 0.5)
    return f"{round(value, decimals) + 0.0:.12g}"  # the sum turns -0 into 0


def _columns(along: Any, problem: Problem) -> list[int]:
    """The indices of one or two coordinates, which are given by name or by index."""
    given = list(along) if isinstance(along, list | tuple) else [along]
    columns = []
    for coordinate in given:
        if isinstance(coordinate, str) and problem.names:
            checks.choice("along", coordinate, problem.names)
            columns.append(problem.names.index(coordinate))
        else:
            index = checks.whole("along", coordinate, 0)
            checks.number("along", index, 0, problem.dims - 1)
            columns.append(index)
    if len(columns) not in (1, 2) or len(set(columns)) < len(columns):
        raise ValueError(f"along={checks.brief(along)} makes no slice. Give one coordinate, or two different ones.")
    return columns

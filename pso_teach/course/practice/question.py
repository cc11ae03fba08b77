"""A question of the drill: its text, its solution, and the reading of a student's table."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pso_teach.course.by_hand import COLUMNS, Row, by_hand, worked_rows
from pso_teach.course.exercises import Reply
from pso_teach.course.exercises.tools import Wrong
from pso_teach.course.practice import slips
from pso_teach.machinery.checks import brief, is_number
from pso_teach.problems import Problem
from pso_teach.swarm import Array


@dataclass(repr=False, kw_only=True)
class Question:
    """A parabola in 1-D, a start, and an r1 and an r2 for each iteration."""

    title: str
    maximize: bool
    centre: int
    height: int
    x: list[int]
    v: list[int]
    w: float
    c1: float
    c2: float
    r1: list[float]
    r2: list[float]

    def f(self, x: float) -> float:
        square = (x - self.centre) ** 2
        return self.height - square if self.maximize else square + self.height

    @property
    def given(self) -> dict[str, Any]:
        """The arguments of `by_hand`."""
        problem = Problem(lambda x: self.f(x[0]), bounds=(-100, 100), dims=1, maximize=self.maximize)
        numbers = {name: getattr(self, name) for name in ("x", "v", "w", "c1", "c2", "r1", "r2")}
        return {"problem": problem, **numbers, "iterations": len(self.r1)}

    @cached_property
    def rows(self) -> list[Row]:
        return worked_rows(**self.given)

    def solution(self) -> Any:
        """The right table, from `by_hand`.

        >>> from pso_teach import drill
        >>> drill(7).solution().shape
        (9, 5)
        """
        return by_hand(**self.given)

    def check(self, table: Any) -> Reply:
        """Find the first wrong cell, in the order in which you work them, and name the slip.

        `table` has a row [x, v, value, pbest, gbest] for each iteration and particle. You may leave out the start,
        and write ... in the cells that you have not reached. Two decimals are enough.

        >>> from pso_teach import drill
        >>> drill(7).check([[...] * 5] * 6)
        Not tried yet.
        """
        try:
            typed = self._read(table)
            if np.isnan(typed).all():
                return Reply("blank")
            slips.check_table(self, typed)
        except Wrong as slip:
            return Reply("wrong", str(slip))
        return Reply("right", "Every cell is right.")

    def _read(self, table: Any) -> Array:
        """The table as [iteration, particle, column], with NaN for each cell that is not filled in."""
        n = len(self.x)
        wanted = f"Give a list of {len(self.rows) - n} rows, each [{', '.join(COLUMNS)}]"
        if hasattr(table, "columns"):  # a table of pandas
            table = table[COLUMNS] if set(COLUMNS) <= set(table.columns) else table
            table = table.to_numpy()
        if not isinstance(table, list | tuple | np.ndarray):
            raise Wrong(f"{wanted}, not {brief(table)}.")
        if not 0 < len(table) <= len(self.rows):
            raise Wrong(f"The table has {len(table)} rows. {wanted}.")

        typed = np.full((len(self.rows), len(COLUMNS)), math.nan)
        has_start = len(table) > len(self.rows) - n or self._begins_with_the_start(table)
        for k, row in enumerate(table):
            if not isinstance(row, list | tuple | np.ndarray) or len(row) != len(COLUMNS):
                raise Wrong(f"Row {k + 1} is {brief(row)}. {wanted}. Write decimals with a point, as in 0.5.")
            place = k if has_start else n + k
            typed[place] = [_number(cell, k) for cell in row]
        return typed.reshape(-1, n, len(COLUMNS))

    def _begins_with_the_start(self, table: Any) -> bool:
        """Whether an unfinished table's first rows hold the given x and v."""
        try:
            return all(list(table[i][:2]) == [self.x[i], self.v[i]] for i in range(len(self.x)))
        except (IndexError, TypeError, ValueError):
            return False

    def _paragraphs(self) -> list[str]:
        shifted = f"(x {'−' if self.centre > 0 else '+'} {abs(self.centre)})²"
        task = f"Minimise f(x) = {shifted} + {self.height}."
        if self.maximize:
            task = f"Maximise f(x) = {self.height} − {shifted}."
        lines = [
            f"{self.title}. {task}",
            f"Particles 0, 1 and 2 start at x = {_listed(self.x)}, with v = {_listed(self.v)}. "
            f"Take w = {self.w:g}, c1 = {self.c1:g} and c2 = {self.c2:g}.",
        ]
        for t, (r1, r2) in enumerate(zip(self.r1, self.r2, strict=True)):
            lines.append(f"In iteration {t + 1}, every particle has r1 = {r1:g} and r2 = {r2:g}.")
        lines.append("Move all three particles, and then update the bests. Two decimals are enough.")
        return lines

    def __repr__(self) -> str:
        return "\n".join(self._paragraphs())

    def _repr_html_(self) -> str:
        return f"<p>{'<br>'.join(self._paragraphs())}</p>"


def _listed(numbers: list[int]) -> str:
    return ", ".join(map(str, numbers))


def _number(cell: Any, row: int) -> float:
    if cell is ... or cell is None:
        return math.nan
    if not is_number(cell):
        raise Wrong(f"Row {row + 1} holds {brief(cell)}. Each cell should be one number, with no quotes or brackets.")
    return float(cell)

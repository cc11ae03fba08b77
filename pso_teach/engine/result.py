"""What one run leaves behind."""

from dataclasses import dataclass
from os import PathLike
from typing import NamedTuple

import numpy as np

from pso_teach.engine import file_format
from pso_teach.engine.frames import Frames
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array, Integers

ON_A_WALL = 1e-6  # of the box's width; a wall that reflects is never quite reached
MOST_LISTED = 12  # coordinates in a printed result


class Terms(NamedTuple):
    """What a run was allowed, as far as its call said so."""

    evaluations: int | None = None
    iterations: int | None = None
    target: float | None = None


@dataclass(repr=False, eq=False)
class Result:
    """The best point `x` and its value `fun`, after `nfev` evaluations in `nit` iterations.

    `history` and `nfev_history` hold the best value and the count so far, from the start on. `seed` replays the run.
    `compiled` says whether the compiled engine made it, and `message` why it stopped.
    Printed, it labels `x` with the problem's `names`, and says which coordinates lie on a wall.
    """

    x: Array
    fun: float
    nfev: int
    nit: int
    history: Array
    nfev_history: Integers
    seed: int
    problem: Problem
    nans: int = 0
    frames: Frames | None = None
    compiled: bool = False
    message: str = ""
    endless: int = 0  # how many values were infinitely good; `nans` counts the NaNs
    terms: Terms = Terms()
    pbest_is_population: bool = False  # as in differential evolution; the figures then draw it as the swarm

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the result to the file `path`, for `pso_teach.load`. Only `overwrite=True` replaces another file.

        >>> from pso_teach import algorithms, load, problems, run
        >>> run(algorithms.pso, problems.sphere(), seed=0).save("one.npz")
        >>> load("one.npz").nfev
        3030
        """
        file_format.write(path, {"kind": "result"}, [({}, [self])], overwrite)

    @property
    def on_wall(self) -> dict[str | int, str]:
        """For each coordinate of `x` that lies on a wall: "lower" or "upper", by its name or else its index."""
        problem = self.problem
        walls: dict[str | int, str] = {}
        for d, (low, high) in enumerate(problem.bounds):
            is_bit = problem.integrality is not None and problem.integrality[d] and high - low == 1
            if low == high or is_bit:
                continue  # it has nowhere else to be
            key = problem.names[d] if problem.names else d
            near = ON_A_WALL * (high - low)
            if abs(self.x[d] - low) <= near:
                walls[key] = "lower"
            elif abs(self.x[d] - high) <= near:
                walls[key] = "upper"
        return walls

    def __repr__(self) -> str:
        if self.problem.names:
            labelled = [f"{name}={value:.4g}" for name, value in zip(self.problem.names, self.x, strict=True)]
            point = f"[{_listed(labelled)}]"
        else:
            point = np.array2string(self.x, precision=4, threshold=6, separator=", ")
        text = f"Result(fun={self.fun:.4g}, x={point}, nfev={self.nfev}, nit={self.nit}, seed={self.seed})"

        walls = []
        for key, wall in self.on_wall.items():
            name = key if isinstance(key, str) else f"x[{key}]"
            walls.append(f"{name} ({wall})")
        if walls:
            text += f"\nOn a wall: {_listed(walls)}. A wider box may hold a better point."
        return text


def _listed(items: list[str]) -> str:
    """The items with commas between them. A long list is cut short."""
    if len(items) > MOST_LISTED:
        return f"{', '.join(items[:MOST_LISTED])}, and {len(items) - MOST_LISTED} more"
    return ", ".join(items)


def error_of(values: Array, problem: Problem) -> Array:
    """How far values are from the optimum; if that is unknown, the values themselves."""
    if problem.optimum is None:
        return np.asarray(values)
    return np.maximum(problem.sign * (np.asarray(values) - problem.optimum), 0.0)

"""What one run leaves behind."""

from dataclasses import dataclass
from os import PathLike
from typing import NamedTuple

import numpy as np

from pso_teach.engine import file_format
from pso_teach.engine.frames import Frames
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array, Integers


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

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the result to the file `path`, for `pso_teach.load`. Only `overwrite=True` replaces another file.

        >>> from pso_teach import algorithms, load, problems, run
        >>> run(algorithms.pso, problems.sphere(), seed=0).save("one.npz")
        >>> load("one.npz").nfev
        3030
        """
        file_format.write(path, {"kind": "result"}, [({}, [self])], overwrite)

    def __repr__(self) -> str:
        point = np.array2string(self.x, precision=4, threshold=6, separator=", ")
        return f"Result(fun={self.fun:.4g}, x={point}, nfev={self.nfev}, nit={self.nit}, seed={self.seed})"


def error_of(values: Array, problem: Problem) -> Array:
    """How far values are from the optimum; if that is unknown, the values themselves."""
    if problem.optimum is None:
        return np.asarray(values)
    return np.maximum(problem.sign * (np.asarray(values) - problem.optimum), 0.0)

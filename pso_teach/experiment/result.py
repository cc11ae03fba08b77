"""What one run leaves behind."""

from dataclasses import dataclass

import numpy as np

from pso_teach.experiment.frames import Frames
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array, Integers


@dataclass(repr=False, eq=False)
class Result:
    """The best point `x` and its value `fun`, after `nfev` evaluations in `nit` iterations.

    `history` and `nfev_history` hold the best value and the count so far, from the start on. `seed` replays the run.
    `compiled` says whether the compiled engine made it.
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

    def __repr__(self) -> str:
        point = np.array2string(self.x, precision=4, threshold=6, separator=", ")
        return f"Result(fun={self.fun:.4g}, x={point}, nfev={self.nfev}, nit={self.nit}, seed={self.seed})"


def error_of(values: Array, problem: Problem) -> Array:
    """How far values are from the optimum; if that is unknown, the values themselves."""
    if problem.optimum is None:
        return np.asarray(values)
    return np.maximum(problem.sign * (np.asarray(values) - problem.optimum), 0.0)

"""A student's whole PSO, written with nothing of ours: how to know one, and how to call it."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from pso_teach.machinery import checks
from pso_teach.machinery.checks import name_of
from pso_teach.swarm import Array

ARGUMENTS = "(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0)"
BY_POSITION = 4  # f, low, high and dims
SET_BY_THE_RUN = {"n": "particles", "seed": "seed", "iterations": "iterations"}  # a parameter → the option behind it
NOT_FOR_A_LOOP = ("vmax", "walls", "topology", "start", "start_speed", "x0")  # the loop decides these itself
MOST_ITERATIONS = 1000  # of a loop that is given no limit


def parameters_of(function: Any) -> dict[str, inspect.Parameter]:
    try:
        return dict(inspect.signature(function).parameters)
    except (TypeError, ValueError):  # it is no function, or one that is built into Python
        return {}


def is_whole_loop(function: Any) -> bool:
    """Whether it takes (f, low, high, dims, ...), or four arguments of other names and then `n` and `seed`."""
    names = list(parameters_of(function))
    if names[1:BY_POSITION] == ["low", "high", "dims"]:
        return True
    return "rng" not in names[:BY_POSITION] and {"n", "seed"} <= set(names[BY_POSITION:])


def require_parameters(loop: Any, *wanted: str) -> None:
    """Refuse a function that cannot be called with f, low, high, dims and then these keywords."""
    name = name_of(loop)
    try:
        inspect.signature(loop).bind_partial(*[None] * BY_POSITION, **dict.fromkeys(wanted))
    except TypeError as error:
        raise TypeError(f"{name} cannot be called as a whole loop: {error}. Write def {name}{ARGUMENTS}.") from None


def with_options(loop: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    """`run`'s keywords for a loop. Its `n` is `particles`, and its own defaults stand in for those of `run`."""
    require_parameters(loop, "n", "seed")
    parameters = parameters_of(loop)
    for name in NOT_FOR_A_LOOP:
        if name in keywords and name not in parameters:
            raise TypeError(
                f"{name}={checks.brief(keywords[name])} cannot reach {name_of(loop)}, which runs its own loop. "
                f"Leave it out, or give your function a parameter called {name}."
            )

    keywords = dict(keywords)
    if "n" in keywords:
        keywords["particles"] = keywords.pop("n")
    defaults = {name: each.default for name, each in parameters.items() if checks.is_number(each.default)}
    if "n" in defaults:
        keywords.setdefault("particles", defaults["n"])
    if "iterations" in defaults and keywords.get("evaluations") is None:
        keywords.setdefault("iterations", defaults["iterations"])
    return keywords


def as_objective(value_at: Callable[[Array], float], dims: int) -> Callable[[Any], Any]:
    """The `f` that a loop gets. It takes one point, or the whole swarm with a row for each particle."""

    def f(x: Any) -> Any:
        points = np.array(x, dtype=float, ndmin=1)
        if points.shape == (dims,):
            return value_at(points)
        if points.ndim == 2 and points.shape[1] == dims:
            return np.array([value_at(point) for point in points])
        raise ValueError(
            f"f was given an array of shape {points.shape}, but dims={dims}. "
            f"Give it one point of {dims} numbers, or a row of {dims} for each particle."
        )

    return f

"""Which functions may be compiled: the course's own, and those that their author has marked."""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar

from pso_teach.machinery import checks

Function = TypeVar("Function", bound=Callable[..., Any])
MARK = "_pso_teach_fast"


def fast(function: Function) -> Function:
    """Let numba compile this algorithm or objective. Write it, check it in Python, and only then mark it.

    A run is compiled if its algorithm and its objective are each the course's own or marked. The functions that
    they call need no mark. Without numba, the mark does nothing. It gives the same `function` back.

    >>> from pso_teach import Problem, algorithms, fast, run
    >>> @fast
    ... def bowl(x):
    ...     return (x[0] - 1) ** 2 + (x[1] + 2) ** 2
    >>> run(algorithms.pso, Problem(bowl, bounds=(-5, 5), dims=2), seed=0).x.round(2).tolist()
    [1.0, -2.0]
    """
    if not isinstance(function, FunctionType):
        raise TypeError(f"fast cannot mark {checks.brief(function)}. Write @fast on the line above a function's def.")
    if not is_shipped(function):
        # The mark names its function, because `functools.wraps` copies it to a wrapper that nobody has marked.
        setattr(function, MARK, function)
    return function


def is_marked(function: Any) -> bool:
    return isinstance(function, FunctionType) and getattr(function, MARK, None) is function


def is_shipped(function: Any) -> bool:
    """Whether a function is the course's own. Those hold no state, and give the same bits compiled as interpreted."""
    return getattr(function, "__globals__", {}).get("__name__", "").startswith("pso_teach.")

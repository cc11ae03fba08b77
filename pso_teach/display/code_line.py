"""The line of Python that repeats a picture."""

import sys
from typing import Any

import numpy as np

from pso_teach import algorithms
from pso_teach.about import name_of
from pso_teach.problems.problem import Problem


def code_line(algorithm: Any, problem: Problem, keywords: dict[str, Any]) -> str:
    arguments = [code_for(algorithm), str(problem.recipe), *(f"{k}={code_for(v)}" for k, v in keywords.items())]
    return f"run({', '.join(arguments)})"


def code_for(value: Any) -> str:
    """Python that gives the value in the student's notebook."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int | float | tuple):
        return repr(value)
    if vars(algorithms).get(name_of(value)) is value:
        return f"algorithms.{name_of(value)}"
    for name, held in list(vars(sys.modules["__main__"]).items()):
        if held is value and not name.startswith("_"):
            return name
    if isinstance(value, Problem):
        extras = ", maximize=True" * value.maximize + f", optimum={value.optimum}" * (value.optimum is not None)
        built = f"Problem({code_for(value.function)}, bounds={value.bounds}{extras})"
        return built if len(value.placement) == 1 else "problem"
    if callable(value):
        return name_of(value).replace("<lambda>", "your_lambda")
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)

"""The line of Python that repeats a picture."""

import re
import sys
from typing import Any

import numpy as np

from pso_teach import algorithms, problems, run
from pso_teach.machinery.checks import name_of
from pso_teach.problems.problem import Problem


def code_line(algorithm: Any, problem: Problem, keywords: dict[str, Any]) -> str:
    arguments = [code_for(algorithm), str(problem.recipe), *(f"{k}={code_for(v)}" for k, v in keywords.items())]
    return f"run({', '.join(arguments)})"


def code_cell(lines: dict[str, str]) -> str:
    """What to paste: a line for each swarm on view, by name, after any import that the notebook lacks."""
    named = "".join(f"    {name!r}: {line},\n" for name, line in lines.items())
    code = f"{{\n{named}}}" if len(lines) > 1 else "".join(lines.values())
    ours = {"Problem": Problem, "algorithms": algorithms, "problems": problems, "run": run}
    there = vars(sys.modules["__main__"])
    lacking = [name for name in ours if re.search(rf"\b{name}[.(]", code) and there.get(name) is not ours[name]]
    return f"from pso_teach import {', '.join(lacking)}\n" * bool(lacking) + code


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
        extras += f", integrality={code_for(value.integrality)}" * (value.integrality is not None)
        built = f"Problem({code_for(value.function)}, bounds={value.bounds}{extras})"
        return built if len(value.placement) == 1 else "problem"
    if callable(value):
        return name_of(value).replace("<lambda>", "your_lambda")
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)

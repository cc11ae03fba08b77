"""The line of Python that repeats a picture."""

import re
import sys
from typing import Any

import numpy as np

from pso_teach import algorithms, problems, run
from pso_teach.machinery.checks import name_of
from pso_teach.problems.problem import Problem


def code_line(algorithm: Any, problem: Problem, keywords: dict[str, Any]) -> str:
    """The call of `run` with these arguments, as text."""
    arguments = [code_for(algorithm), str(problem.recipe)]
    arguments += [f"{name}={code_for(value)}" for name, value in keywords.items()]
    return f"run({', '.join(arguments)})"


def code_cell(lines: dict[str, str]) -> str:
    """A cell to paste. `lines` has the call of each swarm on view, by name; several calls become a dict.

    The cell starts with any import that the notebook lacks.
    """
    if len(lines) > 1:
        entries = [f"    {name!r}: {line},\n" for name, line in lines.items()]
        code = "{\n" + "".join(entries) + "}"
    else:
        code = "".join(lines.values())
    missing = _missing_imports(code)
    if missing:
        return f"from pso_teach import {', '.join(missing)}\n{code}"
    return code


def _missing_imports(code: str) -> list[str]:
    """The package's names that the code uses, and that the notebook has not imported."""
    package_names = {"Problem": Problem, "algorithms": algorithms, "problems": problems, "run": run}
    missing = []
    for name, value in package_names.items():
        is_used = re.search(rf"\b{name}[.(]", code)
        if is_used and _notebook_variables().get(name) is not value:
            missing.append(name)
    return missing


def _notebook_variables() -> dict[str, Any]:
    return vars(sys.modules["__main__"])


def code_for(value: Any) -> str:
    """Python that gives the value in the student's notebook."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int | float | tuple):
        return repr(value)
    if vars(algorithms).get(name_of(value)) is value:
        return f"algorithms.{name_of(value)}"
    for name, variable in list(_notebook_variables().items()):
        if variable is value and not name.startswith("_"):
            return name
    if isinstance(value, Problem):
        return _code_for_problem(value)
    if callable(value):
        return name_of(value).replace("<lambda>", "your_lambda")
    if isinstance(value, np.ndarray):
        return repr(value.tolist())
    return repr(value)


def _code_for_problem(problem: Problem) -> str:
    """Python that builds a problem which no variable holds."""
    is_moved = len(problem.placement) != 1
    if is_moved:
        return "problem"  # Problem(...) alone would lose the shift or the rotation
    arguments = [code_for(problem.function), f"bounds={problem.bounds}"]
    if problem.names:
        arguments.append(f"names={list(problem.names)}")
    if problem.maximize:
        arguments.append("maximize=True")
    if problem.optimum is not None:
        arguments.append(f"optimum={problem.optimum}")
    if problem.integrality is not None:
        arguments.append(f"integrality={code_for(problem.integrality)}")
    return f"Problem({', '.join(arguments)})"

"""The playground's two menus."""

from typing import Any, NamedTuple

from pso_teach import algorithms, problems
from pso_teach.algorithms.about import about
from pso_teach.display.demo import LANDSCAPES


class Menu(NamedTuple):
    label: str
    choices: dict[str, Any]  # by name
    first: str  # the name that is chosen at first


def _label(algorithm: Any) -> str:
    record = about(algorithm)
    return f"{record.name}, lesson {int(record.lesson)}"


def menus() -> list[Menu]:
    """The menu of algorithms, and that of landscapes."""
    return [_algorithm_menu(), _landscape_menu()]


def _algorithm_menu() -> Menu:
    choices = {}
    for name in algorithms.__all__:
        algorithm = getattr(algorithms, name)
        choices[_label(algorithm)] = algorithm
    return Menu("Algorithm", choices, first=_label(algorithms.pso))


def _landscape_menu() -> Menu:
    """One problem for each test function, in the order of their names."""
    by_function = {}
    for name in problems.__all__:
        if name != "Problem":
            problem = getattr(problems, name)()
            by_function[problem.function] = problem
    for problem in LANDSCAPES.values():  # these take the place of the usual ones, since a moved optimum is fairer
        by_function[problem.function] = problem
    in_order = sorted(by_function.values(), key=lambda problem: problem.name)
    choices = {problem.name: problem for problem in in_order}
    first = by_function[problems.rastrigin().function]
    return Menu("Landscape", choices, first=first.name)

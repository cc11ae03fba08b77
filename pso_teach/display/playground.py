"""`playground`: an explorer whose algorithm and landscape can both be chosen."""

from typing import Any

import ipywidgets as widgets

from pso_teach import algorithms, problems
from pso_teach.algorithms.about import about
from pso_teach.display.demo import LANDSCAPES
from pso_teach.display.explorer import explore, follow_the_browser


def _label(algorithm: Any) -> str:
    return f"{about(algorithm).name}, lesson {int(about(algorithm).lesson)}"


def menus() -> list[tuple[str, dict[str, Any], str]]:
    """Each menu's label, its choices by name, and the one that is chosen at first."""
    named = {_label(f): f for f in (getattr(algorithms, name) for name in algorithms.__all__)}
    built = [getattr(problems, name)() for name in problems.__all__ if name != "Problem"]
    grounds = {problem.function: problem for problem in (*built, *LANDSCAPES.values())}  # moved ones are fairer
    return [
        ("Algorithm", named, _label(algorithms.pso)),
        ("Landscape", dict(sorted((p.name, p) for p in grounds.values())), grounds[problems.rastrigin().function].name),
    ]


class Playground(widgets.VBox):
    """`algorithm` and `landscape` are the two menus, and `explorer` is what they have chosen."""

    children: Any

    def __init__(self) -> None:
        self.algorithm, self.landscape = (
            widgets.Dropdown(options=list(options.items()), value=options[first], description=label)
            for label, options, first in menus()
        )
        super().__init__([widgets.Box([self.algorithm, self.landscape]).add_class("pso-choices")])
        self._choose()
        for menu in self.algorithm, self.landscape:
            menu.observe(self._choose, "value")
            follow_the_browser(menu)

    def _choose(self, change: Any = None) -> None:
        row, *old = self.children
        self.explorer = explore(self.algorithm.value, self.landscape.value)
        self.explorer.landscape.layout.display = "none"  # the menu above does its job
        if old and change.owner is self.landscape:  # the same settings, on other ground
            self.explorer.move_to(old[0].state)
        self.children = row, self.explorer
        for explorer in old:
            explorer.close()

    def __repr__(self) -> str:
        return f"A playground, showing {self.explorer!r}"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = self.explorer._repr_mimebundle_()
        return data | super()._repr_mimebundle_(), metadata


def playground() -> Playground:
    """Choose any algorithm and any landscape of the course, and get an explorer with all its sliders.

    >>> from pso_teach import algorithms
    >>> from pso_teach.display.playground import playground
    >>> toy = playground()
    >>> toy.algorithm.value = algorithms.gradient_pso
    >>> list(toy.explorer.controls)
    ['w', 'c1', 'c2', 'r', 'practical']
    """
    return Playground()

"""`playground`: an explorer whose algorithm and landscape can both be chosen."""

from typing import Any

import ipywidgets as widgets

from pso_teach.display.explorer import explore, follow_the_browser
from pso_teach.display.menus import menus


def _dropdown(label: str, choices: dict[str, Any], first: str) -> widgets.Dropdown:
    return widgets.Dropdown(options=list(choices.items()), value=choices[first], description=label)


class Playground(widgets.VBox):
    """`algorithm` and `landscape` are the two menus, and `explorer` is what they have chosen."""

    children: Any

    def __init__(self) -> None:
        algorithm_menu, landscape_menu = menus()
        self.algorithm = _dropdown(*algorithm_menu)
        self.landscape = _dropdown(*landscape_menu)
        self._first_landscape = self.landscape.value
        menu_row = widgets.Box([self.algorithm, self.landscape]).add_class("pso-choices")
        super().__init__([menu_row])
        self._show_choice()
        for menu in (self.algorithm, self.landscape):
            menu.observe(self._show_choice, "value")
            follow_the_browser(menu)

    def _show_choice(self, change: Any = None) -> None:
        """Show an explorer for what the menus say, in place of the old one. `change` tells which menu has changed."""
        menu_row, *old_explorers = self.children  # there is none at first, and one after that
        self.explorer = explore(self.algorithm.value, self.landscape.value)
        self.explorer.landscape.layout.display = "none"  # the menu above does its job
        self.explorer.reset.on_click(self._reset_landscape)
        if old_explorers and change.owner is self.landscape:  # keep the settings on the new landscape
            self.explorer.move_to(old_explorers[0].state)
        self.children = (menu_row, self.explorer)
        for explorer in old_explorers:
            explorer.close()

    def _reset_landscape(self, _: Any) -> None:
        """Reset puts the landscape back, as in any explorer. The algorithm stays."""
        self.landscape.value = self._first_landscape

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

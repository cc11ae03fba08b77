"""In the kernel that runs a notebook for its slides: an explorer shows as a demo, wherever it sits."""

from collections.abc import Callable, Iterator
from typing import Any

import ipywidgets as widgets
from IPython import get_ipython
from IPython.display import display

from pso_teach.display.demo import Demo, State
from pso_teach.display.explorer import Explorer
from pso_teach.display.precomputed import precompute
from pso_teach.display.step import StepExplorer
from pso_teach.display.web import DEMO, LEFT_OUT
from pso_teach.publish.slides import live_demo

_shown = True  # whether the cell that runs is on a slide
_as_data: Callable[[Demo, State], dict[str, Any]] = precompute


def take_over() -> None:
    """From now on, show widgets as a slide can."""
    get_ipython().display_formatter.ipython_display_formatter.for_type(widgets.Widget, _show)


def go_live(socket: str) -> None:
    """From now on, demos are answered through this socket, and not computed beforehand."""
    global _as_data
    _as_data = live_demo.Connection(socket).offer


def set_shown(shown: bool) -> None:
    """Whether the next cell is on a slide. If not, its demos need no runs."""
    global _shown
    _shown = shown


def _show(widget: widgets.Widget) -> None:
    """Display a widget's explorers and texts, and name the parts that a slide cannot hold."""
    if not _shown:
        return
    left_out = []
    for part in _parts(widget):
        if isinstance(part, Explorer):
            display({DEMO: _as_data(part.demo, part.state)}, raw=True)
        elif isinstance(part, StepExplorer):
            display(part.as_demo(), raw=True)
        elif isinstance(part, widgets.Label):
            display({"text/plain": part.value}, raw=True)
        elif isinstance(part, widgets.HTML | widgets.HTMLMath):
            display({"text/markdown": part.value}, raw=True)
        elif type(part).__name__ not in left_out:
            left_out.append(type(part).__name__)
    if left_out:
        display({LEFT_OUT: f"its widgets ({', '.join(left_out)})"}, raw=True)


def _parts(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    """The widgets inside any boxes. An explorer counts as one."""
    if isinstance(widget, widgets.Box) and not isinstance(widget, Explorer):
        for child in widget.children:
            yield from _parts(child)
    else:
        yield widget

"""In the kernel that runs a notebook for its slides: an explorer shows as a demo, wherever it sits."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython import get_ipython
from IPython.display import display

from pso_teach.display.demo import Demo, State
from pso_teach.display.explorer import Explorer
from pso_teach.display.precomputed import precompute
from pso_teach.display.web import DEMO, LEFT_OUT
from pso_teach.publish.slides import live_demo

_shown, _folder, _opened = True, Path.cwd(), set[str]()
_as_data: Callable[[Demo, State], dict[str, Any]] = precompute


def take_over() -> None:
    get_ipython().display_formatter.ipython_display_formatter.for_type(widgets.Widget, _show)
    sys.addaudithook(_note_file)


def go_live(socket: str) -> None:
    global _as_data
    _as_data = live_demo.Line(socket).offer


def set_shown(shown: bool) -> None:
    """Whether the next cell is on a slide. If not, its demos need no runs."""
    global _shown
    _shown = shown


def _show(widget: widgets.Widget) -> None:
    left_out = []
    for part in _parts(widget) if _shown else ():
        if isinstance(part, Explorer):
            display({DEMO: _as_data(part.demo, part.state)}, raw=True)
        elif isinstance(part, widgets.HTML | widgets.HTMLMath | widgets.Label):
            display({"text/plain" if isinstance(part, widgets.Label) else "text/markdown": part.value}, raw=True)
        else:
            left_out.append(type(part).__name__)
    if left_out:
        display({LEFT_OUT: f"its widgets ({', '.join(dict.fromkeys(left_out))})"}, raw=True)


def _parts(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    if isinstance(widget, widgets.Box) and not isinstance(widget, Explorer):
        for child in widget.children:
            yield from _parts(child)
    else:
        yield widget


def _note_file(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and isinstance(arguments[0], str | os.PathLike):
        _opened.add(os.path.abspath(arguments[0]))


def print_files_read() -> None:
    """The notebook's own modules and data: what it has used in or beside its folder, apart from libraries."""
    modules = [getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())]
    libraries, near = [Path(sys.prefix), Path(sys.base_prefix), Path(__file__).parents[2]], _folder.parent
    own = [
        os.path.relpath(file, _folder)
        for file in {Path(name) for name in [*_opened, *modules] if isinstance(name, str)}
        if file.is_relative_to(near) and not any(map(file.is_relative_to, libraries)) and file.is_file()
        if not any(part.startswith((".", "__pycache__")) for part in file.relative_to(near).parts)  # caches, settings
    ]
    print(json.dumps(own))

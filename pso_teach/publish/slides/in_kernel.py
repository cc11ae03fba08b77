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

_shown = True  # whether the cell that runs is on a slide
_folder = Path.cwd()  # the notebook's
_opened: set[str] = set()  # every file that the kernel has opened
_as_data: Callable[[Demo, State], dict[str, Any]] = precompute


def take_over() -> None:
    """From now on, show widgets as a slide can, and note each file that is opened."""
    get_ipython().display_formatter.ipython_display_formatter.for_type(widgets.Widget, _show)
    sys.addaudithook(_note_file)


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


def _note_file(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and isinstance(arguments[0], str | os.PathLike):
        _opened.add(os.path.abspath(arguments[0]))


def print_files_read() -> None:
    """Print the notebook's own modules and data files, as JSON."""
    names = set(_opened)
    for module in list(sys.modules.values()):
        name = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(name, str):
            names.add(name)
    own = [os.path.relpath(name, _folder) for name in names if _is_own(Path(name))]
    print(json.dumps(own))


def _is_own(file: Path) -> bool:
    """Whether a file is in or beside the notebook's folder, and is no library, cache or setting."""
    near = _folder.parent
    libraries = [Path(sys.prefix), Path(sys.base_prefix), Path(__file__).parents[2]]
    if not file.is_relative_to(near) or any(file.is_relative_to(library) for library in libraries):
        return False
    is_hidden = any(part.startswith((".", "__pycache__")) for part in file.relative_to(near).parts)
    return file.is_file() and not is_hidden

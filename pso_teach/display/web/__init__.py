"""The player's script and style, which the notebook, the slides and a saved page share."""

import json
from importlib.resources import files
from typing import Any

# The kinds of result that a kernel makes for a slide.
DEMO = "application/vnd.pso-teach.demo+json"
LEFT_OUT = "text/vnd.pso-teach.left-out"

# The parts of the script, in order. They share one scope, so no two may declare the same top-level name.
SCRIPT_FILES = (
    # What the other parts share.
    "dom.js",
    "data.js",
    "paint.js",
    # What is drawn on the canvases.
    "ground.js",
    "arena.js",
    "curve.js",
    "overlays.js",
    "legend.js",
    "chart.js",
    "map.js",
    "plane.js",
    # The player, and the controls around it.
    "player_elements.js",
    "player_drawing.js",
    "player_keys.js",
    "player.js",
    "controls.js",
    # The step to drag.
    "step.js",
    "step_plane.js",
    "step_table.js",
)


def asset(name: str, package: str = __name__) -> str:
    """The text of a file that is shipped in a package, by default in this one."""
    return files(package).joinpath(name).read_text(encoding="utf-8")


def script() -> str:
    """One module, with no import and so no request. It defines `createPlayer`, `createDemo` and `createStep`."""
    return "\n".join(asset(name) for name in SCRIPT_FILES)


def widget_script(name: str) -> str:
    """The module of a notebook's widget, whose own part is the file of this name."""
    return "\n".join([script(), asset("notebook.js"), asset(name)])


def demo_html(data: dict[str, Any]) -> str:
    """The element that becomes a player with its controls, or a step to drag."""
    text = json.dumps(data, separators=(",", ":"))
    text = text.replace("<", "\\u003c")  # so that no name in the data can end the script element
    return f'<div class="pso-demo"><script type="application/json">{text}</script></div>'

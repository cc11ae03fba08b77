"""A panel of plane.py, drawn with matplotlib."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from pso_teach.display.plane import EDGE_LEVEL
from pso_teach.display.scene import Scene
from pso_teach.display.style import ACCENT, COLOURS
from pso_teach.swarm import Array

NAMED_COLOURS = {"ink": "#222222", "accent": ACCENT}
MARKERS = {"circle": "o", "diamond": "D", "square": "s", "triangle": "^", "cross": "x"}
REGION_ALPHA = 0.22


def draw_plane(ax: Axes, plane: Scene, t: int) -> dict[str, Any]:
    """Draw the panel at iteration t. Returns the entries for a legend: a sample for each name."""
    low, high = np.transpose(plane["view"])
    legend: dict[str, Any] = {}
    for mark in plane["marks"]:
        spans = mark["spans"]
        first, end = spans[min(t, len(spans) - 1)].astype(int)
        points = low + (high - low) * mark["points"][first:end]
        look = mark["look"]
        colour = NAMED_COLOURS.get(look["colour"]) or COLOURS[look["colour"]]
        if mark["kind"] == "region":
            levels = mark["levels"][first // 2]  # each version has two points, its corners
            legend[mark["name"]] = _draw_region(ax, points, levels, colour)
        elif mark["kind"] == "line":
            dash = (0, [length / look["width"] for length in look["dash"]])  # matplotlib scales them by the width
            (legend[mark["name"]],) = ax.plot(*points.T, color=colour, linewidth=look["width"], linestyle=dash)
        else:
            edge = colour if look["shape"] == "cross" else "white"
            style: Any = {"color": colour, "markersize": 5.5, "markeredgecolor": edge, "markeredgewidth": 0.8}
            (legend[mark["name"]],) = ax.plot(*points.T, MARKERS[look["shape"]], **style)
    across, up = plane["axes"]
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    if plane["to_scale"]:
        ax.set_aspect("equal")
    ax.set_xlabel(across, parse_math=False)
    ax.set_ylabel(up, parse_math=False)
    return legend


def _draw_region(ax: Axes, corners: Array, levels: Any, colour: str) -> Patch:
    """Shade where the levels are above their edge. Returns a sample for the legend."""
    (left, bottom), (right, top) = corners
    rows, columns = levels.shape
    across = np.linspace(left, right, columns)
    up = np.linspace(bottom, top, rows)
    ax.contourf(across, up, levels, levels=[EDGE_LEVEL, 256], colors=[colour], alpha=REGION_ALPHA)
    return Patch(color=colour, alpha=REGION_ALPHA, linewidth=0)

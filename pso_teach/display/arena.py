"""An arena, drawn with matplotlib: one swarm on its landscape, at one iteration.

A scene measures its points in widths of the view, from 0 to 1. They are drawn in the problem's own units.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Ellipse, FancyArrowPatch, Patch, Rectangle

from pso_teach.display import style
from pso_teach.display.landscapes import draw_terrain
from pso_teach.display.next_move import own_overlay_points
from pso_teach.display.scene import ROWS, Scene
from pso_teach.display.style import ACCENT, COLOURS, GREY
from pso_teach.display.terrain import Curve, Terrain
from pso_teach.swarm import Array

TRAIL = 4  # iterations
EDGE = 0.01  # of the view; a particle on a wall is still in view
ROLE_MARKERS = "oDs^vP"
ARROW_COLOURS = {"inertia": "#222222", "cognitive": COLOURS[2], "social": COLOURS[3]}  # the three terms of Eq. 1
OVERLAY_MARKERS = {"cloud": "x", "plus": "+", "bests": "^"}
OWN_OVERLAY_STYLES = {"bell": ".", "ring": "--", "plus": "+", "cloud": "x"}  # any other kind is a solid line
BREEDING_MARKS: dict[str, dict[str, Any]] = {
    "triangle": {"marker": "^", "markersize": 12, "color": ACCENT},
    "cross": {"marker": "x", "markersize": 8, "color": COLOURS[1]},
}


def draw_arena(ax: Axes, scene: Scene, panel: Scene, terrain: Terrain, t: int) -> dict[str, Any]:
    """Draw one panel's swarm at iteration t. Returns the entries for a legend: a sample for each label."""
    draw_terrain(ax, terrain)
    title = f"{panel['label']}, iteration {t}"
    if panel["diverging"]:
        title += ": diverging"
    style.title(ax, title)

    selected = scene.get("select")
    if selected is not None and selected >= panel["particles"]:
        selected = None  # only the other swarm of the twin view has it
    legend = _draw_overlays(ax, panel, terrain, t, selected)
    if panel["flies"] and not isinstance(terrain, Curve):  # there they would cut through the hills
        _draw_trails(ax, panel, terrain, t)

    exits = _exit_points(panel, t) if panel["flies"] else []
    if exits:
        look = {"marker": "x", "markersize": 5.5, "color": COLOURS[0], "clip_on": False}
        legend["left the picture here"] = _mark(ax, exits, terrain, **look)
    has_next_move = t + 1 < len(panel["x"])
    if selected is not None and panel["arrows"] is not None and has_next_move:
        legend |= _draw_arrows(ax, panel, terrain, t, selected)
    if selected is not None:
        _ring_selected(ax, panel, terrain, t, selected)

    if panel["pbest"] is not None:
        look = {"marker": "o", "markersize": 3.5, "markerfacecolor": "none", "color": GREY}
        legend["personal best"] = _mark(ax, panel["pbest"][t], terrain, **look)
    for k, name in enumerate(panel["roles"]):
        has_role = panel["role"][t] == k
        look = {"marker": ROLE_MARKERS[k], "markersize": 5.5, "color": COLOURS[k], "markeredgecolor": "white"}
        legend[name] = _mark(ax, panel["x"][t, has_role], terrain, **look)
    if scene["optimum"]:
        legend["optimum"] = _mark(ax, scene["optimum"], terrain, **style.CROSS_HAIR)
    legend["global best"] = _mark(ax, panel["gbest"][t], terrain, **style.STAR)
    return legend


def close_in(ax: Axes, square: Scene, terrain: Terrain) -> None:
    """Show only this square of the view."""
    corner = np.array([square["x"], square["y"]])
    across, up = _real_points(np.array([corner, corner + square["span"]]), terrain).T
    ax.set(xlim=across, ylim=up)


def _real_lengths(lengths: Array, terrain: Terrain) -> Array:
    """A scene's lengths or arrows, in the problem's own units."""
    low, high = terrain.view
    return lengths * (high - low)


def _real_points(points: Array, terrain: Terrain) -> Array:
    """A scene's points, in the problem's own units."""
    low, _ = terrain.view
    return low + _real_lengths(points, terrain)


def _mark(ax: Axes, points: Any, terrain: Terrain, **look: Any) -> Any:
    """Put a marker on one point of a scene, or on several. Returns its sample for the legend."""
    x, y = _real_points(np.reshape(points, (-1, 2)), terrain).T
    (sample,) = ax.plot(x, y, linestyle="", **look)
    return sample


def _is_in_view(points: Array) -> Any:
    """For each point, whether both of its coordinates are in view."""
    return (np.abs(points - 0.5) <= 0.5 + EDGE).all(axis=-1)


def _draw_trails(ax: Axes, panel: Scene, terrain: Terrain, t: int) -> None:
    """Draw each particle's last few moves, except those that both start and end out of view."""
    recent = panel["x"][max(0, t - TRAIL) : t + 1]
    starts = recent[:-1]
    ends = recent[1:]
    moves, particles = np.nonzero(_is_in_view(starts) | _is_in_view(ends))
    segments = np.stack([starts[moves, particles], ends[moves, particles]], axis=1)
    colours = [COLOURS[role] for role in panel["role"][t, particles]]
    trails = LineCollection(list(_real_points(segments, terrain)), colors=colours, alpha=0.3, linewidths=0.8)
    ax.add_collection(trails, autolim=False)


def _exit_points(panel: Scene, t: int) -> list[Array]:
    """For each particle that is out of view at iteration t, the point where it left."""
    out_of_view = np.flatnonzero(~_is_in_view(panel["x"][t]))
    return [_exit_point(panel["x"][: t + 1, i]) for i in out_of_view]


def _exit_point(path: Array) -> Array:
    """Where a path that ends out of view last crossed the view's edge."""
    times_in_view = np.flatnonzero(_is_in_view(path))
    if len(times_in_view):
        last_in_view = times_in_view[-1]
        start = path[last_in_view]
        step = path[last_in_view + 1] - start
    else:  # it never was in view, so show its direction from the centre
        start = np.full(2, 0.5)
        step = path[0] - start

    edge_ahead = np.where(step > 0, 1, 0).astype(start.dtype)  # in each coordinate
    moving = step != 0
    shares_to_edge = np.abs((edge_ahead - start)[moving] / step[moving])
    return start + step * np.min(shares_to_edge)


def _draw_arrows(ax: Axes, panel: Scene, terrain: Terrain, t: int, i: int) -> dict[str, Any]:
    """Draw the three parts of particle i's next move, end to end. Returns the entries for the legend."""
    tail: Any = _real_points(panel["x"][t, i], terrain)
    arrows = _real_lengths(panel["arrows"][t + 1, i], terrain)
    legend = {}
    for (label, colour), arrow, row in zip(ARROW_COLOURS.items(), arrows, ROWS, strict=True):
        if isinstance(terrain, Curve):  # each has its own height, or one would hide another
            _, height = _real_points(np.array([0, row]), terrain)
            ax.plot([tail[0], tail[0]], [tail[1], height], ":", color=GREY, linewidth=1)
            tail = np.array([tail[0], height])
        head = tail + arrow
        legend[label] = draw_arrow(ax, tail, head, colour)
        tail = head
    return legend


def draw_arrow(ax: Axes, tail: Any, head: Any, colour: str, width: float = 2.4, dash: str = "-") -> Any:
    """Draw an arrow, unless it has no length. Returns its sample for the legend."""
    if np.abs(np.subtract(head, tail)).max() > 0:
        shape: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 13, "shrinkA": 0, "shrinkB": 0}
        ax.add_artist(FancyArrowPatch(tail, head, color=colour, linewidth=width, linestyle=dash, zorder=4, **shape))
    (sample,) = ax.plot([], [], color=colour, linewidth=width, linestyle=dash)
    return sample


def _ring_selected(ax: Axes, panel: Scene, terrain: Terrain, t: int, i: int) -> None:
    """Put a ring around particle i, and one around its personal best if it has one."""
    ring = {"marker": "o", "markerfacecolor": "none", "zorder": 3}
    _mark(ax, panel["x"][t, i], terrain, markersize=11, color="black", **ring)
    if panel["pbest"] is not None:
        colour = ARROW_COLOURS["cognitive"]
        _mark(ax, panel["pbest"][t, i], terrain, markersize=7, markeredgewidth=2, color=colour, **ring)


def _draw_overlays(ax: Axes, panel: Scene, terrain: Terrain, t: int, selected: int | None) -> dict[str, Any]:
    """Draw the algorithm's overlays, whose kinds mechanisms.py describes. Returns the entries for the legend."""
    legend = {}
    for overlay in panel["overlays"]:
        kind = overlay["kind"]
        label = overlay["label"]
        if kind == "region":
            legend[label] = _draw_region(ax, overlay["level"][t], terrain)
        elif overlay.get("own"):
            if selected is not None:
                legend[label] = _draw_own_overlay(ax, overlay, panel, terrain, t, selected)
        elif "radius" in overlay:
            legend[label] = _draw_shape(ax, overlay, terrain, t)
        else:
            legend[label] = _mark(ax, overlay["at"][t], terrain, marker=OVERLAY_MARKERS[kind], color=ACCENT)
    return legend


def _draw_region(ax: Axes, level: float, terrain: Terrain) -> Any:
    """Colour the places whose shade is `level` or better. Returns a sample for the legend."""
    inside = np.where(terrain.shade <= level, 1.0, np.nan)
    ax.imshow(inside, origin="lower", extent=ax.axis(), aspect="auto", cmap="Oranges", vmin=0, vmax=2, alpha=0.6)
    return Rectangle((0, 0), 1, 1, color=COLOURS[4], alpha=0.6)


def _draw_shape(ax: Axes, overlay: Scene, terrain: Terrain, t: int) -> Any:
    """Draw a "ring", a "disc" or a "square" at each of the overlay's points. Returns its sample for the legend."""
    size = _real_lengths(2 * overlay["radius"][t], terrain)
    is_filled = overlay["kind"] == "disc"
    patch: Patch
    for point in overlay["at"][t]:
        centre: Any = _real_points(point, terrain)
        if overlay["kind"] == "square":
            patch = Rectangle(centre - size / 2, *size)
        else:
            patch = Ellipse(centre, *size)
        patch.set(fill=is_filled, color=ACCENT, linestyle="--", alpha=0.4 if is_filled else 1)
        ax.add_patch(patch)
    return patch


def _draw_own_overlay(ax: Axes, overlay: Scene, panel: Scene, terrain: Terrain, t: int, i: int) -> Any:
    """Draw an overlay that belongs to particle i alone. Returns its sample for the legend."""
    kind = overlay["kind"]
    points = _real_points(own_overlay_points(overlay, panel, t, i), terrain)
    if kind == "box":
        box = Rectangle(points[0], *(points[1] - points[0]), facecolor=(ACCENT, 0.15), edgecolor=ACCENT, linestyle="--")
        return ax.add_artist(box)
    if isinstance(terrain, Curve):
        _join_to_curve(ax, points, terrain)
    if kind == "arrow":
        return draw_arrow(ax, points[0], points[1], ACCENT, width=2)
    if kind == "dashed arrow":
        return draw_arrow(ax, points[0], points[1], ARROW_COLOURS["inertia"], width=1.2, dash="--")

    x, y = points.T
    if kind in BREEDING_MARKS:
        (sample,) = ax.plot(x, y, linestyle="", fillstyle="none", markeredgewidth=1.8, zorder=5, **BREEDING_MARKS[kind])
        return sample
    markersize = 3 if kind == "bell" else 8
    (sample,) = ax.plot(x, y, OWN_OVERLAY_STYLES.get(kind, "-"), color=ACCENT, linewidth=1.2, markersize=markersize)
    return sample


def _join_to_curve(ax: Axes, points: Array, curve: Curve) -> None:
    """Draw a dotted line from each point under the curve up to it."""
    for x, y in points:
        ax.plot([x, x], [y, np.interp(x, curve.x, curve.heights)], ":", color=GREY, linewidth=1)

"""A scene drawn with matplotlib: the picture in a saved notebook, and each frame of a GIF."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Rectangle

from pso_teach.display import style
from pso_teach.display.figures import draw_terrain, scale_for
from pso_teach.display.scene import Scene
from pso_teach.display.style import COLOURS, GOLD, Picture
from pso_teach.display.terrain import Terrain

TRAIL = 4  # iterations
ACCENT = "#8E3B8E"


def still(scene: Scene, terrain: Terrain | None, t: int | None = None) -> Picture:
    """The swarms at iteration t, by default early in the run, while they are still spread out."""
    panels = scene["panels"]
    last = max(len(panel["best"]) for panel in panels) - 1
    t = min(last, max(3, last // 10)) if t is None else t
    arenas = len(panels) if terrain else 0
    titles = [""] * arenas + [scene["problem"]]  # an arena writes its own
    picture, (*squares, chart) = style.canvas(scene["problem"], titles, size=(9 if arenas == 2 else 7.6, 3.7))
    keys: dict[str, Any] = {}
    for ax, panel in zip(squares, panels, strict=False):
        assert terrain is not None
        keys |= draw_arena(ax, scene, panel, terrain, min(t, len(panel["best"]) - 1))
    for panel in panels:
        (keys[panel["label"]],) = chart.plot(panel["error"], color=COLOURS[panel["colour"]], linewidth=2)
    scale_for(chart)
    chart.axvline(t, color=style.GREY, linewidth=1)
    chart.set(xlabel="iteration", ylabel=scene["measure"])
    style.legend(picture, keys.values(), keys)
    return picture


def draw_arena(ax: Axes, scene: Scene, panel: Scene, terrain: Terrain, t: int) -> dict[str, Any]:
    low, width = terrain.view[0], terrain.view[1] - terrain.view[0]
    draw_terrain(ax, terrain)
    style.title(ax, f"{panel['label']}, iteration {t}" + ": diverging" * panel["diverging"])
    keys: dict[str, Any] = {}

    def mark(label: str, points: Any, marker: Any, **look: Any) -> None:
        (keys[label],) = ax.plot(*(low + np.reshape(points, (-1, 2)) * width).T, marker=marker, linestyle="", **look)

    for overlay in panel["overlays"]:
        kind, label = overlay["kind"], overlay["label"]
        if kind == "region":
            inside = np.where(terrain.shade <= overlay["level"][t], 1.0, np.nan)
            ax.imshow(
                inside, origin="lower", extent=ax.axis(), aspect="auto", cmap="Oranges", vmin=0, vmax=2, alpha=0.6
            )
            keys[label] = Rectangle((0, 0), 1, 1, color=COLOURS[4], alpha=0.6)
        elif "radius" in overlay:
            centre, size = low + overlay["at"][t, 0] * width, 2 * overlay["radius"][t] * width
            patch = Rectangle(centre - size / 2, *size) if kind == "square" else Ellipse(centre, *size)
            patch.set(fill=kind == "disc", color=ACCENT, linestyle="--", alpha=0.4 if kind == "disc" else 1)
            keys[label] = ax.add_patch(patch)
        else:
            mark(label, overlay["at"][t], {"cloud": "x", "plus": "+", "bests": "^"}[kind], color=ACCENT)

    x, role = panel["x"], panel["role"][t]
    for i, trail in enumerate((low + x[max(0, t - TRAIL) : t + 1] * width).swapaxes(0, 1)):
        ax.plot(*trail.T, color=COLOURS[role[i]], alpha=0.3, linewidth=0.8)
    if scene.get("select") is not None and t + 1 < len(x):
        tail = low + x[t, scene["select"]] * width
        arrows = panel["arrows"][t + 1, scene["select"]] * width
        for label, arrow, colour in zip(
            ("inertia", "memory", "social"), arrows, ("#222222", *COLOURS[2:4]), strict=True
        ):
            ax.annotate("", tail + arrow, tail, arrowprops={"arrowstyle": "-|>", "color": colour, "linewidth": 2})
            (keys[label],) = ax.plot([], [], color=colour, linewidth=2)
            tail = tail + arrow
    mark("personal best", panel["pbest"][t], "o", markersize=3.5, markerfacecolor="none", color=style.GREY)
    for k, name in enumerate(panel["roles"]):
        mark(name, x[t, role == k], "oDs^vP"[k], markersize=5.5, color=COLOURS[k], markeredgecolor="white")
    if scene["optimum"]:
        mark("optimum", scene["optimum"], **style.CROSS_HAIR)
    mark("global best", panel["gbest"][t], "*", markersize=12, color=GOLD, markeredgecolor="black")
    return keys

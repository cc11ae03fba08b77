"""A scene drawn with matplotlib: the picture in a saved notebook, and each frame of a GIF."""

import math
from typing import Any

from matplotlib.axes import Axes

from pso_teach.display import style
from pso_teach.display.arena import close_in, draw_arena
from pso_teach.display.figures import use_log_scale_if_wide
from pso_teach.display.scene import Scene, last_iteration
from pso_teach.display.still_plane import draw_plane
from pso_teach.display.style import COLOURS, Picture
from pso_teach.display.terrain import Terrain


def still(scene: Scene, terrain: Terrain | None, t: int | None = None) -> Picture:
    """The swarms at iteration t, or by default at the `pictured_iteration`.

    From left to right it has the algorithm's plane, an arena for each swarm, a picture of each swarm's best point,
    and the convergence chart, with any second chart under it. A scene need have only the convergence chart.
    """
    is_paused = t is None and scene["pause_at"] is not None
    if t is None:
        t = pictured_iteration(scene)
    has_plane = scene.get("extra", {}).get("kind") == "plane"
    squares = len(scene["panels"]) if terrain else 0
    if has_plane:
        squares += 1
    squares += len(scene["pictures"])

    titles = [""] * squares + [scene["problem"]]  # an arena writes its own
    is_curve = scene["dims"] == 1
    width = 9 if squares >= 2 or is_paused or is_curve else 7.6
    height = 4.8 if squares == 1 and is_paused and not is_curve else 3.7
    rows = max(1, math.ceil(squares / 2))
    height += 2.9 * (rows - 1)
    picture, axes = style.canvas(scene["problem"], titles, size=(width, height))
    if rows > 1:
        _stack_in_pairs(picture, axes, rows)
    if is_curve and squares == 1:
        grid: Any = axes[0].get_gridspec()
        grid.set_width_ratios([2, 1])
    picture.set_layout_engine(None)  # it would draw everything three times, while the reader waits for the sliders

    legend: dict[str, Any] = {}
    if has_plane:
        legend |= draw_plane(axes.pop(0), scene["extra"], t)
    if terrain:
        for panel in scene["panels"]:
            own_last = len(panel["best"]) - 1  # a run may stop before the other one
            ax = axes.pop(0)
            legend |= draw_arena(ax, scene, panel, terrain, min(t, own_last))
            if is_paused and scene["close_up"]:
                close_in(ax, scene["close_up"], terrain)
    for panel, plane in zip(scene["panels"], scene["pictures"], strict=False):
        ax = axes.pop(0)
        style.title(ax, f"{panel['label']}, iteration {min(t, len(panel['best']) - 1)}")
        legend |= draw_plane(ax, plane, t)
    curves = _draw_convergence(axes.pop(0), scene, t)
    if len(curves) > 1 or not scene["pictures"]:  # a lone curve's sample would be taken for its picture's line
        legend |= curves
    with_chart = [panel for panel in scene["panels"] if scene["chart"] in panel["charts"]]
    if with_chart:
        ax = _add_axes_below(picture)
        _draw_second_chart(ax, with_chart, scene["chart"])
        ax.axvline(t, color=style.GREY, linewidth=1)

    style.legend(picture, legend.values(), legend.keys())
    legend_rows = math.ceil(len(legend) / style.legend_columns(picture, legend))
    height += 0.22 * max(0, legend_rows - 2)  # a long legend must not squeeze the swarms
    picture.set_figheight(height)
    left = 0.08 if squares else 0.11
    bottom = (0.63 + 0.22 * legend_rows) / height  # the margins are in inches, since their text does not grow
    picture.subplots_adjust(left=left, right=0.98, bottom=bottom, top=1 - 0.52 / height, wspace=0.36, hspace=0.4)
    return picture


def _stack_in_pairs(picture: Picture, axes: list[Axes], rows: int) -> None:
    """Put the squares two to a row, so that each run has a column, and the chart to their right."""
    grid = picture.add_gridspec(rows, 3)
    *squares, chart = axes
    for k, ax in enumerate(squares):
        ax.set_subplotspec(grid[divmod(k, 2)])
    chart.set_subplotspec(grid[:, 2])


def pictured_iteration(scene: Scene) -> int:
    """Where the player pauses; or the last, if a `picture` shows the answer; or one with the swarm spread out."""
    last = last_iteration(scene)
    if scene["pause_at"] is not None:
        return min(last, scene["pause_at"])
    if scene["pictures"]:
        return last
    return min(last, max(3, last // 10))


def _draw_convergence(ax: Axes, scene: Scene, t: int) -> dict[str, Any]:
    """Draw each run's curve, and a line at iteration t. Returns the entries for the legend."""
    legend = {}
    for panel in scene["panels"]:
        (legend[panel["label"]],) = ax.plot(panel["error"], color=COLOURS[panel["colour"]], linewidth=2)
    use_log_scale_if_wide(ax)
    ax.axvline(t, color=style.GREY, linewidth=1)
    ax.set(xlabel="iteration", ylabel=scene["measure"])
    return legend


def _add_axes_below(picture: Picture) -> Axes:
    """Shrink the convergence chart to the upper half of its place, and return new axes in the lower half."""
    upper = picture.axes[-1]
    rows = upper.get_subplotspec().subgridspec(2, 1, hspace=0.15)  # type: ignore[union-attr]
    upper.set_subplotspec(rows[0])
    upper.set_xlabel("")
    upper.tick_params(labelbottom=False)
    lower = picture.add_subplot(rows[1], sharex=upper, xlabel="iteration")
    lower.spines[["top", "right"]].set_visible(False)
    for half in (upper, lower):
        half.yaxis.label.set_fontsize(8)
    return lower


def _draw_second_chart(ax: Axes, panels: list[Scene], chart_name: str) -> None:
    """Draw the chart of this name, which each of the panels has."""
    chart = panels[-1]["charts"][chart_name]
    ax.set_ylabel(chart["label"], parse_math=False)
    has_named_lines = any(name != "" for name in chart["lines"])
    if has_named_lines:
        # As in the player, such lines take their roles' colours. That leaves no colour for the baseline's lines.
        for k, (name, values) in enumerate(chart["lines"].items()):
            ax.plot(values, label=name, **style.pen(k))
        ax.legend(fontsize=7, frameon=False)
    else:
        for panel in panels:
            for name, values in panel["charts"][chart_name]["lines"].items():
                ax.plot(values, label=name, **style.pen(panel["colour"]))
    if chart["log"]:
        use_log_scale_if_wide(ax)

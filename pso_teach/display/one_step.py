"""The numbers of one step of one particle, and its still picture. web/step.js has the same sums, for a drag."""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from pso_teach.display import style
from pso_teach.display.arena import ARROW_COLOURS, draw_arrow
from pso_teach.display.style import COLOURS, GREY, Picture
from pso_teach.swarm import Array

USUAL_VIEW = (0, 10)  # in both coordinates


class Step(NamedTuple):
    """All that Eq. 1 takes. Each array has a number for each of the two coordinates."""

    x: Array
    v: Array
    pbest: Array
    gbest: Array
    w: float
    c1: float
    c2: float
    r1: Array
    r2: Array

    @property
    def arrows(self) -> Array:
        """The inertia, the cognitive pull and the social pull, as rows."""
        inertia = self.w * self.v
        cognitive = self.c1 * self.r1 * (self.pbest - self.x)
        social = self.c2 * self.r2 * (self.gbest - self.x)
        return np.array([inertia, cognitive, social])

    @property
    def new_v(self) -> Array:
        return self.arrows.sum(axis=0)

    @property
    def new_x(self) -> Array:
        return self.x + self.new_v

    @property
    def region(self) -> Array:
        """The low and the high corner of the places where the particle can land, for any r1 and r2."""
        ends = []
        for r1 in np.zeros(2), np.ones(2):
            for r2 in np.zeros(2), np.ones(2):
                ends.append(self._replace(r1=r1, r2=r2).new_x)
        return np.array([np.min(ends, axis=0), np.max(ends, axis=0)])

    @property
    def view(self) -> tuple[int, int]:
        """Where both axes begin and end. The usual view grows if a point or the region needs more room."""
        points = np.array([self.x, self.x + self.v, self.pbest, self.gbest, *self.region])
        margin = np.ptp([*points.ravel(), *USUAL_VIEW]) / 20
        low, high = USUAL_VIEW
        return min(low, math.floor(points.min() - margin)), max(high, math.ceil(points.max() + margin))

    def for_a_page(self) -> dict[str, Any]:
        """The step as web/step.js takes it."""
        values = {name: np.asarray(value).tolist() for name, value in self._asdict().items()}
        return {"values": values, "view": list(self.view)}


def step_picture(step: Step) -> Picture:
    """The arrows and the region on the left, and the numbers on the right."""
    alt = "One step of one particle: three arrows, head to tail, and their numbers."
    picture, (plane, table) = style.canvas(alt, ["", ""], size=(9, 4.8))
    legend = _draw_plane(plane, step)
    _write_numbers(table, step)
    style.legend(picture, legend.values(), legend.keys())
    return picture


def _draw_plane(ax: Axes, step: Step) -> dict[str, Any]:
    """Draw the points, the arrows and the region. Returns the entries for the legend."""
    ax.set(xlim=step.view, ylim=step.view, xlabel="across (x₁)", ylabel="up (x₂)", aspect=1)
    legend = {}
    for best in step.pbest, step.gbest:
        ax.plot(*np.transpose([step.x, best]), ":", color=GREY, linewidth=1)
    legend["v"] = draw_arrow(ax, step.x, step.x + step.v, GREY, width=1)
    tail = step.x
    for (label, colour), arrow in zip(ARROW_COLOURS.items(), step.arrows, strict=True):
        legend[label] = draw_arrow(ax, tail, tail + arrow, colour)
        tail = tail + arrow

    ring: dict[str, Any] = {"marker": "o", "markersize": 9, "markerfacecolor": "white", "markeredgewidth": 2}
    marks: dict[str, tuple[Array, dict[str, Any]]] = {
        "x": (step.x, {"marker": "o", "markersize": 9, "color": COLOURS[0], "zorder": 5}),
        "personal best": (step.pbest, ring | {"color": ARROW_COLOURS["cognitive"]}),
        "global best": (step.gbest, style.STAR | {"markersize": 15}),
        "new x": (step.new_x, ring | {"color": COLOURS[0]}),
    }
    for label, (point, look) in marks.items():
        (legend[label],) = ax.plot(*point, linestyle="", **look)
    low, high = step.region
    region = Rectangle(low, *(high - low), facecolor=COLOURS[5] + "33", edgecolor=COLOURS[5], linestyle="--")
    legend["where it can land"] = ax.add_patch(region)
    return legend


def _write_numbers(ax: Axes, step: Step) -> None:
    """Write the inputs and the results as a table, with a column for each coordinate."""
    inertia, cognitive, social = step.arrows.round(2)
    rows = {
        "x": step.x,
        "v": step.v,
        "personal best": step.pbest,
        "global best": step.gbest,
        "r1": step.r1,
        "r2": step.r2,
        f"inertia, with w = {step.w:g}": inertia,
        f"cognitive, with c1 = {step.c1:g}": cognitive,
        f"social, with c2 = {step.c2:g}": social,
        "new v, their sum (Eq. 1)": step.new_v.round(2),
        "new x = x + new v (Eq. 2)": step.new_x.round(2),
    }
    cells = [["", "across", "up"]]
    for name, pair in rows.items():
        cells.append([name, *(f"{number + 0:g}".replace("-", "−") for number in pair)])  # + 0 turns -0 into 0
    ax.axis("off")
    for row, (name, across, up) in enumerate(cells):
        height = 0.95 - row / len(cells)
        ax.text(0, height, name)
        ax.text(0.76, height, across, horizontalalignment="right")
        ax.text(0.96, height, up, horizontalalignment="right")

"""The gradient step: how its length is found, and where it is taken."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Circle, Patch

from pso_teach.display import style
from pso_teach.display.landscapes import draw_terrain
from pso_teach.display.style import COLOURS, GREY, Picture, canvas
from pso_teach.display.terrain import Terrain
from pso_teach.problems import Problem


def line_search() -> Picture:
    """Draw how a gradient step finds its length: it halves the step until the value is lower.

    It takes no arguments, and returns a matplotlib figure.

    >>> from pso_teach.display.sketches.gradient import line_search
    >>> figure = line_search()
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['start', '1: too far', '2: too far', '3: lower, kept']
    """
    alt = "A valley seen from the side. The first two tries land higher than the start; the third, lower, is kept."
    picture, (ax,) = canvas(alt, size=(7, 2.3))
    lengths = np.linspace(-0.15, 2.1, 200)
    ax.plot(lengths, _valley(lengths), color=GREY)
    tries = [  # each one's length, text and colour
        (0, "start", COLOURS[6]),
        (2, "1: too far", COLOURS[1]),
        (1, "2: too far", COLOURS[1]),
        (0.5, "3: lower, kept", COLOURS[2]),
    ]
    for length, text, colour in tries:
        point = (length, _valley(length))
        ax.plot(*point, "o", color=colour, markersize=8)
        ax.annotate(text, point, xytext=(0, 13), textcoords="offset points", ha="center", color=colour)
    ax.set(xlabel="length of the step", ylabel="f", yticks=[], ylim=(-0.2, 3.7))
    ax.grid(False)
    return picture


def _valley(length: Any) -> Any:
    """The value of a made-up objective after a step of this length."""
    return np.log1p(6 * (length - 0.42) ** 2)


def regions(problem: Problem, rs: Sequence[float]) -> Picture:
    """Draw two meanings of "within r of the optimum": near in distance, and near in value.

    problem  a 2-D Problem whose `optimum` and `optimum_x` are known
    rs       a list of values of r

    Returns a matplotlib figure, with a map for each r.

    >>> from pso_teach import problems
    >>> from pso_teach.display.sketches.gradient import regions
    >>> figure = regions(problems.rastrigin(), [2, 5])
    >>> [panel.get_title() for panel in figure.axes]
    ['r = 2', 'r = 5']
    """
    alt = f"Maps of {problem.name}: a circle of radius r, and the far smaller patches where f is within r of the best."
    picture, axes = canvas(alt, [f"r = {r:g}" for r in rs], size=(9, 4))
    terrain = Terrain(problem, np.array([problem.lower, problem.upper]))
    x, y = np.linspace(problem.lower, problem.upper, len(terrain.shade)).T
    assert problem.optimum is not None and problem.optimum_x is not None
    for ax, r in zip(axes, rs, strict=True):
        draw_terrain(ax, terrain)
        highest_cost = problem.sign * problem.optimum + r
        level = float(terrain.shade_of(np.array(highest_cost)))
        ax.contourf(x, y, terrain.shade, levels=[-1, level], colors=[COLOURS[1]])
        circle = Circle(tuple(problem.optimum_x), r, fill=False, linestyle="--", linewidth=1.5)
        ax.add_patch(circle)
    style.legend(
        picture, [circle, Patch(color=COLOURS[1])], ["the paper's words: radius r", "its equations: f ≤ f* + r"]
    )
    return picture

"""Figures of a problem itself, with a result's swarm on it: a curve, a map, or a surface in 3-D."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from pso_teach.display import style
from pso_teach.display.quiet import quiet
from pso_teach.display.slices import Slice, slice_of
from pso_teach.display.style import Picture, canvas, pen
from pso_teach.display.terrain import Curve, Terrain, terrain_of, view_of
from pso_teach.engine.result import Result
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem, not_saved
from pso_teach.swarm import Array

POINT_MARKERS = "oDs^"
DOT: dict[str, Any] = {"markersize": 5, "markeredgecolor": "white", "markeredgewidth": 0.5}
NO_VALUE = "#BBBBBB"  # the colour where the objective is not finite
SURFACE_SIDE = 80  # flat pieces along each side of a surface; more are slow to draw


class Marks(NamedTuple):
    """Some points of a problem, and how they look."""

    label: str
    points: Array  # a row for each
    look: dict[str, Any]


def landscape(
    problems: Problem | Result | Iterable[Problem | Result],
    *,
    points: Mapping[str, Any] | None = None,
    view: Any = None,
    iteration: int | None = None,
    alt: str | None = None,
    along: Any = None,
) -> Picture:
    """Draw the curve of a 1-D problem, a map of a 2-D one, or a slice of a larger one. On a map, darker is better.

    problems   a Problem, or what `run` returns, or a list of either
    points     a dict from a name to a point, or to a list of points, to mark on the picture
    view       the part to draw, given like bounds; by default the whole box
    iteration  for a result, the iteration whose swarm to show; by default both the first and the last
    alt        your own description, for a reader who cannot see the figure
    along      the one or two coordinates that vary in a slice, by name or by index; by default the first two

    A result is drawn with its global best. It holds its swarm only if you gave `run` the keyword `record=True`.
    A slice goes through a result's best point, or a problem's known optimum. It shows a swarm only if you give
    `iteration`. Points that do not lie in it are projected onto it, and their label says so.

    Returns a matplotlib figure, with a panel for each problem.

    >>> from pso_teach import figures, problems
    >>> figure = figures.landscape(problems.rastrigin(), points={"my guess": [1, 1]}, view=(-2, 2))
    >>> figure.alt
    'A map of Rastrigin: darker is better.'
    """
    subjects = list(problems) if isinstance(problems, Iterable) else [problems]
    if not subjects or not all(isinstance(subject, Problem | Result) for subject in subjects):
        advice = "Give a Problem, what `run` returns, or a list of them."
        raise TypeError(f"problems={checks.brief(problems)} cannot be drawn. {advice}")
    parts = [_part_to_draw(subject, along, "problems") for subject in subjects]
    names = [part.problem.name for part in parts]
    if all(part.problem.dims == 1 for part in parts):
        alt = alt or f"The curve of {'; '.join(names)}."
        size = (min(9, 2.5 + 4 * len(names)), 3.6)
    else:
        alt = alt or f"A map of {'; '.join(names)}: darker is better."
        size = (min(9, 1.5 + 3.5 * len(names)), 4 if len(names) < 3 else 3.6)
    picture, axes = canvas(alt, names, columns=4, size=size)

    legend: dict[str, Any] = {}
    for ax, subject, part in zip(axes, subjects, parts, strict=True):
        all_marks = _marks(subject, part, points, iteration)
        terrain = _terrain(part.problem, view)
        draw_terrain(ax, terrain, room_below=False)
        low, high = terrain.view
        for label, marked, look in all_marks:
            places = terrain.in_picture(marked)
            leaves_view = np.any((places < low) | (high < places))  # if not, a mark on a wall can show whole
            (legend[label],) = ax.plot(*places.T, linestyle="", clip_on=bool(leaves_view), **look)
    if legend:
        style.legend(picture, legend.values(), legend.keys())
    return picture


def surface(
    problem: Problem | Result,
    *,
    points: Mapping[str, Any] | None = None,
    view: Any = None,
    iteration: int | None = None,
    alt: str | None = None,
    along: Any = None,
) -> Picture:
    """Draw a 2-D problem, or a slice of a larger one, as a surface in 3-D. Its height is f(x).

    problem    a Problem, or what `run` returns
    points     a dict from a name to a point, or to a list of points, to mark on the surface
    view       the part of the plane to draw, given like bounds; by default the whole box
    iteration  for a result, the iteration whose swarm to show; by default both the first and the last
    alt        your own description, for a reader who cannot see the figure
    along      the two coordinates that vary in a slice, as for `landscape`

    A result is drawn with its global best. It holds its swarm only if you gave `run` the keyword `record=True`.
    No hill hides a mark. To look from another side, call `figure.axes[0].view_init(elev=60, azim=30)`.

    Returns a matplotlib figure.

    >>> from pso_teach import algorithms, figures, problems, run
    >>> result = run(algorithms.pso, problems.rastrigin(), iterations=20, record=True, seed=0)
    >>> figures.surface(result).alt
    'The surface of Rastrigin in 3-D: its height is f(x).'
    """
    subject = problem
    if not isinstance(subject, Problem | Result):
        raise TypeError(f"problem={checks.brief(subject)} cannot be drawn. Give a Problem, or what `run` returns.")
    part = _part_to_draw(subject, along, "problem")
    problem = part.problem
    if problem.dims == 1:
        raise ValueError(f"problem is {problem.name!r}, with dims=1. It has no surface: use figures.landscape.")
    all_marks = _marks(subject, part, points, iteration)
    terrain = _terrain(problem, view)

    picture = Picture(figsize=(6.4, 5.2), layout="constrained")
    picture.alt = alt or f"The surface of {problem.name} in 3-D: its height is f(x)."
    ax: Any = picture.add_subplot(projection="3d", computed_zorder=False)
    style.title(ax, problem.name)
    _draw_surface(ax, terrain)
    legend = {}
    low, high = terrain.view
    for label, marked, look in all_marks:
        in_view = marked[((low <= marked) & (marked <= high)).all(axis=1)]
        with quiet(), np.errstate(all="ignore"):
            heights = [problem(point) for point in in_view]
        (legend[label],) = ax.plot(*in_view.T, heights, linestyle="", zorder=3, **look)
    if legend:
        style.legend(picture, legend.values(), legend.keys())
    return picture


def _part_to_draw(subject: Problem | Result, along: Any, argument: str) -> Slice:
    """The problem, or its slice. One that came from a file is refused."""
    problem = subject.problem if isinstance(subject, Result) else subject
    if problem.function is not_saved:
        raise ValueError(
            f"{argument} holds {problem.name!r} from a file, which has no objective to draw. "
            "Give the Problem that you defined, and points={'best': result.x}."
        )
    return slice_of(subject, along, argument)


def _terrain(problem: Problem, view: Any) -> Terrain:
    corners = (problem.lower, problem.upper) if view is None else checks.box("view", view, problem.dims)
    return terrain_of(problem, view_of(corners))


def _marks(subject: Problem | Result, part: Slice, points: Any, iteration: int | None) -> list[Marks]:
    """All that is marked on one problem, from the lowest layer to the highest, in the coordinates of its `part`."""
    problem = subject.problem if isinstance(subject, Result) else subject
    marks = []
    if isinstance(subject, Result) and part.through is not None and iteration is None:
        marks.append(Marks("global best", subject.x[None], style.STAR))  # the swarm does not lie in the slice
    elif isinstance(subject, Result):
        marks += _marks_of_result(subject, iteration)
    elif iteration is not None:
        raise ValueError(f"iteration={checks.brief(iteration)} needs a swarm. Give what run(..., record=True) returns.")
    first_colour = 2 if marks else 0  # a result's swarms have the first two
    for k, (name, places) in enumerate((points or {}).items()):
        look = {"marker": POINT_MARKERS[k % len(POINT_MARKERS)], "color": pen(first_colour + k)["color"]}
        marks.append(Marks(name, _rows(name, places, problem.dims), look | DOT))
    if problem.optimum_x is not None:
        marks.append(Marks("optimum", problem.optimum_x[None], style.CROSS_HAIR))

    marks_in_part = []
    for label, marked, look in marks:
        remark = "" if part.holds(marked) else ", projected"
        marks_in_part.append(Marks(f"{label}{remark}", marked[:, part.columns], look))
    return marks_in_part


def _rows(name: str, places: Any, dims: int) -> Array:
    """One point, or a list of points, as rows."""
    given = np.asarray(places, float)
    is_plain_numbers = dims == 1 and given.ndim < 2
    if given.size and not is_plain_numbers and given.shape[-1:] != (dims,):
        advice = f"Give a point, or a list of points, with all {dims} coordinates, also in a slice."
        raise ValueError(f"points[{name!r}]={checks.brief(places)} does not fit dims={dims}. {advice}")
    return given.reshape(-1, dims)


def _marks_of_result(result: Result, iteration: int | None) -> list[Marks]:
    """A result's swarm and its global best."""
    frames = result.frames
    advice = "To see the swarm, call run(..., record=True)."
    if frames is None:
        if iteration is not None:
            raise ValueError(f"iteration={checks.brief(iteration)} needs a swarm, and this result has none. {advice}")
        checks.warn(f"This result holds no swarm, so only its global best is drawn. {advice}")
        return [Marks("global best", result.x[None], style.STAR)]

    swarms = frames.pbest if result.pbest_is_population else frames.x
    last = len(swarms) - 1
    look = {"marker": "o", "color": style.COLOURS[0]} | DOT
    if iteration is None:
        at_end = {"marker": "D", "color": style.COLOURS[1]} | DOT
        return [
            Marks("swarm at the start", swarms[0], look),
            Marks("swarm at the end", swarms[last], at_end),
            Marks("global best", result.x[None], style.STAR),
        ]
    t = checks.whole("iteration", iteration, 0)
    checks.number("iteration", t, 0, last)
    swarm = Marks(f"swarm at iteration {t}", swarms[t], look)
    return [swarm, Marks("global best", frames.gbest[t][None], style.STAR)]


def draw_terrain(ax: Axes, terrain: Terrain, room_below: bool = True) -> None:
    """Draw a landscape as a curve, or as a square map in ten shades. It is grey where the objective is not finite.

    `room_below` keeps the place under a curve in which a particle's arrows are drawn.
    """
    ax.grid(False)
    if isinstance(terrain, Curve):
        _draw_curve(ax, terrain, room_below)
        return
    low, high = terrain.view
    x, y = np.linspace(low, high, len(terrain.shade)).T
    ax.contourf(x, y, terrain.shade, levels=np.linspace(0, 1.001, 11), cmap=style.TERRAIN)
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), facecolor=NO_VALUE)
    _name_axes(ax, *terrain.axes)
    ax.set_box_aspect(1)


def _name_axes(ax: Axes, across: str, up: str) -> None:
    """Write the names as they were typed."""
    ax.set_xlabel(across, parse_math=False)
    ax.set_ylabel(up, parse_math=False)


def _draw_curve(ax: Axes, curve: Curve, room_below: bool) -> None:
    """Draw f(x) as a line, with the ground filled in under it."""
    (left, bottom), (right, top) = curve.view
    if not room_below:
        bottom = curve.lowest - (top - curve.lowest) / 12
    ax.fill_between(curve.x, bottom, top, where=np.isnan(curve.values).tolist(), color=NO_VALUE, linewidth=0)
    ax.fill_between(curve.x, bottom, curve.values, color=style.GROUND, linewidth=0)
    ax.plot(curve.x, curve.values, color=style.GREY, linewidth=1.5)
    ax.set(xlim=(left, right), ylim=(bottom, top))
    _name_axes(ax, curve.axes[0], "f(x)")
    lowest_tick = curve.lowest - (top - curve.lowest) / 50  # lower ones would seem to measure the arrows
    ax.set_yticks([tick for tick in ax.get_yticks() if lowest_tick <= tick <= top])


def _draw_surface(ax: Any, terrain: Terrain) -> None:
    """Draw a landscape on 3-D axes, coloured by its height. It has holes where the objective is not finite."""
    low, high = terrain.view
    x, y = np.meshgrid(*np.linspace(low, high, len(terrain.shade)).T)
    heights = np.where(np.isfinite(terrain.values), terrain.values, np.nan)
    if not np.isnan(heights).all():
        ax.plot_surface(x, y, heights, cmap="viridis", rcount=SURFACE_SIDE, ccount=SURFACE_SIDE, antialiased=False)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlabel="f(x)")
    _name_axes(ax, *terrain.axes)
    ax.view_init(elev=42, azim=-60)
    ax.set_box_aspect((1, 1, 0.6), zoom=0.92)
    ax.locator_params(nbins=5)
    ax.ticklabel_format(scilimits=(-3, 4))  # longer numbers would cover the name of their axis

"""A demo's `picture`: its best point so far, drawn as the thing that it stands for, such as a route."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from pso_teach.display import plane
from pso_teach.display.plane import Mark
from pso_teach.display.quiet import quiet
from pso_teach.engine.result import Result
from pso_teach.machinery import checks
from pso_teach.swarm import Array

LAYERS = ("region", "line", "dots")  # from the lowest to the highest
LOOKS: dict[str, list[dict[str, Any]]] = {  # of the first mark of each kind, the second, and so on
    "region": [{}, {"colour": 4}, {"colour": 2}],  # a look with no colour has its run's
    "line": [
        {"width": 2.2, "dash": []},
        {"colour": "ink", "width": 1.2, "dash": [4, 4]},
        {"colour": 2, "width": 1.8, "dash": [1, 4]},
        {"colour": "accent", "width": 1.4, "dash": [8, 4, 1, 4]},
    ],
    "dots": [
        {"colour": "ink", "shape": "circle"},
        {"colour": 4, "shape": "diamond"},
        {"colour": 2, "shape": "square"},
        {"colour": "accent", "shape": "triangle"},
    ],
}
MOST_BYTES = 1e8  # of one run's pictures; a browser cannot take much more
NO_POINTS = np.empty((0, 2))
FORMS = "Give points for a line, {'dots': points}, or {'region': grid, 'over': [(left, right), (low, high)]}."


class Painter(NamedTuple):
    """The checked arguments `picture` and `to_scale`."""

    axes: tuple[str, str]
    draw: Callable[..., Any]
    to_scale: bool  # a unit is as long across as up


class Part(NamedTuple):
    """One entry of the dict that a picture's function returns."""

    kind: str
    points: Array  # a region's are its two corners
    grid: Any = None


def checked_painter(picture: Any, to_scale: Any) -> Painter | None:
    """`picture` is None, a function of the best point, or ("across", "up", such a function)."""
    to_scale = checks.flag("to_scale", to_scale)
    match picture:
        case None if to_scale:
            raise TypeError("to_scale=True is for a picture. Give picture= too, or leave it out.")
        case None:
            return None
        case (str(across), str(up), draw) if callable(draw):
            return Painter((across, up), draw, to_scale)
        case draw if callable(draw):
            return Painter(("", ""), draw, to_scale)
    raise TypeError(
        f"picture={checks.brief(picture)} cannot be drawn. Give a function of the best point x, "
        "as in lambda x: {'a name': points}, or ('across', 'up', that function)."
    )


def marks_of(painter: Painter, result: Result, colour: int, family_values: dict[str, Any]) -> list[Mark]:
    """The picture in each frame of a recorded run. The function is called once for each new best point."""
    assert result.frames is not None
    keywords = _wanted_by(painter.draw, family_values)
    pictures: list[dict[str, Part]] = []
    shown = []
    previous = None
    size = 0
    for best in result.frames.gbest:
        x = result.problem.as_seen(best)
        if previous is None or not np.array_equal(x, previous):
            parts = _picture_at(x, painter.draw, keywords)
            pictures.append(parts)
            size += sum(part.points.nbytes + np.size(part.grid) for part in parts.values())
            if size > MOST_BYTES:
                raise ValueError("picture gives more than a browser can take. Draw fewer points, or a coarser grid.")
        shown.append(len(pictures) - 1)
        previous = x

    marks: list[Mark] = []
    for name in dict.fromkeys(name for parts in pictures for name in parts):
        mark = _mark(name, [parts.get(name) for parts in pictures], shown)
        looks = LOOKS[mark.kind]
        earlier = sum(other.kind == mark.kind for other in marks)
        marks.append(mark._replace(look={"colour": colour} | looks[earlier % len(looks)]))
    return sorted(marks, key=lambda mark: LAYERS.index(mark.kind))


def panels(painter: Painter, marks_of_runs: list[list[Mark]]) -> list[dict[str, Any]]:
    """A panel for each run, all with the same axes.

    The axes hold each run's last picture. They grow for earlier ones, but by no more than half on each side:
    a wild first guess would squeeze the answer into a line.
    """
    every_mark = [mark for marks in marks_of_runs for mark in marks]
    low, high = plane.box_around([mark.versions[-1] for mark in every_mark])
    room = (high - low) / 2
    whole = plane.box_around([points for mark in every_mark for points in mark.versions])
    view = plane.box_around([np.array([low, high]), np.clip(whole, low - room, high + room)])
    if not any(mark.kind == "region" for mark in every_mark):  # a margin would look like a part of its outside
        view = plane.with_margin(view)
    return [plane.panel(marks, painter.axes, view, to_scale=painter.to_scale) for marks in marks_of_runs]


def _wanted_by(draw: Callable[..., Any], family_values: dict[str, Any]) -> dict[str, Any]:
    """Those values of a family's sliders that the function names, after its first argument."""
    if not family_values:
        return {}
    _, *names = inspect.signature(draw).parameters
    return {name: family_values[name] for name in names if name in family_values}


def _picture_at(x: Array, draw: Callable[..., Any], keywords: dict[str, Any]) -> dict[str, Part]:
    """Call the function, and check what it gives."""
    try:
        with quiet(), np.errstate(all="ignore"):
            given = draw(x.copy(), **keywords)
    except Exception as error:
        error.add_note(f"The function of picture= raised this at the point {checks.brief(x)}.")
        raise
    if not isinstance(given, Mapping) or not given:
        raise TypeError(f"picture gave {checks.brief(given)}. Return a dict, such as {{'a name': points}}.")
    for kind in "dots", "region":
        if kind in given and not isinstance(given[kind], Mapping):  # it would be drawn as a line of that name
            raise TypeError(f"picture's {kind!r} has no name. Write {{'a name': {{{kind!r}: ...}}}}.")
    return {str(name): _part(f"picture's {name!r}", value) for name, value in given.items()}


def _part(where: str, value: Any) -> Part:
    if not isinstance(value, Mapping):
        return Part("line", _points(where, value))
    if value.keys() == {"dots"}:
        return Part("dots", _points(where, value["dots"]))
    if value.keys() == {"region", "over"}:
        return Part("region", np.array(checks.box("over", value["over"], 2)), _grid(where, value["region"]))
    raise ValueError(f"{where} has the keys {list(value)}. {FORMS}")


def _numbers(where: str, value: Any) -> Array:
    try:
        return np.array(value, float)
    except (TypeError, ValueError):
        raise TypeError(f"{where} is {checks.brief(value)}, which is no array of numbers. {FORMS}") from None


def _points(where: str, value: Any) -> Array:
    """Rows of two numbers. There may be one, or none."""
    points = _numbers(where, value)
    if points.size == 0 or points.shape == (2,):
        return points.reshape(-1, 2)
    if points.ndim != 2 or points.shape[1] != 2:
        raise ValueError(
            f"{where} has the shape {points.shape}. It needs (n, 2), a row for each point: "
            "np.column_stack([across, up]) makes that from two lists."
        )
    return points


def _grid(where: str, value: Any) -> Array:
    """A region's values. Those of a grid of True and False put its edge half way between the two."""
    grid = _numbers(where, value)
    if grid.ndim != 2 or min(grid.shape) < 2:
        raise ValueError(f"{where} has the shape {grid.shape}. A region needs a grid of at least 2 rows and 2 columns.")
    return grid - 0.5 if np.asarray(value).dtype == bool else grid


def _mark(name: str, parts: list[Part | None], shown: list[int]) -> Mark:
    """One name's parts in all the pictures, as a mark with no look yet. A picture may leave a name out."""
    given = [part for part in parts if part is not None]
    first = given[0]
    if any(part.kind != first.kind or np.shape(part.grid) != np.shape(first.grid) for part in given):
        raise ValueError(f"picture's {name!r} changes its form. Keep it a line, dots, or a grid of one size.")
    if first.kind == "region":
        nothing = first._replace(grid=np.zeros_like(first.grid))
    else:
        nothing = first._replace(points=NO_POINTS)
    filled = [nothing if part is None else part for part in parts]
    return Mark(name, first.kind, {}, [part.points for part in filled], shown, [part.grid for part in filled])

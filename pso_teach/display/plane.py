"""A panel with axes of its own, and marks that change from frame to frame. web/plane.js and still_plane.py draw it.

It shows an algorithm's `plane`, such as two objectives, and a demo's `picture` of its best point.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pso_teach.display.terrain import view_of
from pso_teach.engine.frames import Frames
from pso_teach.swarm import Array

FARTHEST = 100  # in widths of the view; anything farther away is drawn at this distance
EDGE_LEVEL = 127.5  # a region's grid travels as whole numbers from 0 to 255, and those above this are inside


class Mark(NamedTuple):
    """One entry of the legend, and what is drawn for it."""

    name: str
    kind: str  # "line", "dots" or "region"
    look: dict[str, Any]  # a `colour`, by its number or as "ink" or "accent"; and a `width` and `dash`, or a `shape`
    versions: list[Array]  # each is rows of points; a region's are the two corners that its grid lies between
    shown: Sequence[int]  # the version in each frame; the last one stays
    grids: Sequence[Array] = ()  # a region's grid for each version


def drawn(across: str, up: str, points_of: Callable[[Frames], Any], frames: Frames) -> dict[str, Any]:
    """An algorithm's plane as plain data. `across` and `up` are the names of its axes.

    `points_of(frames)` gives {"a name": points}. Points shaped (frames, n, 2) move, and (n, 2) are a fixed line.
    The first moving points are drawn as particles, and later ones as crosses. A NaN is not drawn.
    """
    lines: list[Mark] = []
    dots: list[Mark] = []
    for name, points in _checked_points(points_of(frames), frame_count=len(frames.x)).items():
        if points.ndim == 2:
            look = {"colour": "ink", "width": 1.1, "dash": [3, 3] if lines else []}
            lines.append(Mark(name, "line", look, [points], shown=[0]))
        else:
            look = {"colour": "accent", "shape": "cross"} if dots else {"colour": 0, "shape": "circle"}
            dots.append(Mark(name, "dots", look, list(points), shown=range(len(points))))
    marks = [*lines, *dots]
    view = with_margin(box_around([points for mark in marks for points in mark.versions]))
    return panel(marks, (across, up), view) | {"title": f"{up} against {across}", "status": ""}


def _checked_points(given: Any, frame_count: int) -> dict[str, Array]:
    """What the algorithm's function gave, as arrays by name. Any other shape than the two in `drawn` is refused."""
    if not isinstance(given, Mapping) or not given:
        raise TypeError(f"The plane's function gave {type(given).__name__}. Return {{'a name': points}}.")
    points_by_name = {str(name): np.array(points, float) for name, points in given.items()}
    for name, points in points_by_name.items():
        is_line = points.ndim == 2
        is_moving = points.ndim == 3 and len(points) == frame_count
        if not (is_line or is_moving) or points.shape[-1] != 2:
            raise ValueError(
                f"The plane's {name!r} has the shape {points.shape}. "
                f"It needs (n, 2) for a line, or ({frame_count}, n, 2) for points in each frame."
            )
    return points_by_name


def box_around(point_sets: list[Array]) -> Array:
    """The low and the high corner of a box that holds every finite point."""
    points = np.concatenate(point_sets)
    finite = points[np.isfinite(points).all(axis=1)]
    return view_of(finite if len(finite) else np.zeros((1, 2)))


def with_margin(box: Array) -> Array:
    """A slightly larger box, so that no mark lies on an axis."""
    low, high = box
    margin = (high - low) / 25
    return np.array([low - margin, high + margin])


def panel(marks: list[Mark], axes: tuple[str, str], view: Array, *, to_scale: bool = False) -> dict[str, Any]:
    """The marks as plain data, from the lowest layer to the highest. `view` is the panel's low and high corner."""
    return {
        "kind": "plane",
        "axes": list(axes),
        "view": view.T.tolist(),
        "to_scale": to_scale,
        "marks": [_plain(mark, view) for mark in marks],
    }


def _plain(mark: Mark, view: Array) -> dict[str, Any]:
    """A mark with its versions end to end, in widths of the view. `spans` has each frame's first row and its end."""
    low, high = view
    points = np.concatenate(mark.versions)
    with np.errstate(all="ignore"):
        shares = np.clip((points - low) / (high - low), -FARTHEST, FARTHEST)
    shares[~np.isfinite(points)] = np.nan
    ends = np.cumsum([0, *(len(version) for version in mark.versions)])
    shown = np.array(mark.shown)
    plain = {
        "name": mark.name,
        "kind": mark.kind,
        "look": mark.look,
        "points": shares.astype(np.float32),
        "spans": np.column_stack([ends[shown], ends[shown + 1]]).astype(float),
    }
    if mark.kind == "region":
        plain["shape"] = list(mark.grids[0].shape)
        plain["levels"] = np.array([_levels(grid) for grid in mark.grids])
    return plain


def _levels(grid: Array) -> Any:
    """A region's grid in one byte a value. Only the values beside its edge need their sizes, so they set the scale."""
    grid = np.nan_to_num(grid)  # a NaN becomes 0, which is outside
    inside = grid > 0
    at_edge = np.zeros(grid.shape, bool)
    changes_upward = inside[1:] != inside[:-1]
    changes_across = inside[:, 1:] != inside[:, :-1]
    at_edge[1:] |= changes_upward
    at_edge[:-1] |= changes_upward
    at_edge[:, 1:] |= changes_across
    at_edge[:, :-1] |= changes_across
    scale = np.abs(grid[at_edge]).max(initial=np.finfo(float).tiny)
    size = np.round(127 * (np.minimum(np.abs(grid), scale) / scale))
    return np.where(inside, 128 + size, 127 - size).astype(np.uint8)

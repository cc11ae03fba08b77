"""A panel with axes of the algorithm's own choosing, such as two objectives. web/plane.js draws it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pso_teach.display.terrain import view_of
from pso_teach.engine.frames import Frames


def drawn(across: str, up: str, marks: Callable[[Frames], Any], frames: Frames) -> dict[str, Any]:
    """The panel as plain data. `across` and `up` are the names of its axes.

    `marks(frames)` gives {"a name": points}. Points shaped (frames, n, 2) move, and (n, 2) are a fixed line.
    The first moving points are drawn as particles, and later ones as crosses. A NaN is not drawn.
    """
    points_by_name = _checked_points(marks(frames), frame_count=len(frames.x))
    return {
        "kind": "plane",
        "title": f"{up} against {across}",
        "status": "",
        "axes": [across, up],
        "view": _axis_limits(points_by_name),
        "frames": len(frames.x),
        "lines": {name: points for name, points in points_by_name.items() if points.ndim == 2},
        "dots": {name: points for name, points in points_by_name.items() if points.ndim == 3},
    }


def _checked_points(given: Any, frame_count: int) -> dict[str, Any]:
    """What the algorithm's function gave, as arrays by name. Any other shape than the two in `drawn` is refused."""
    if not isinstance(given, Mapping) or not given:
        raise TypeError(f"The plane's function gave {type(given).__name__}. Return {{'a name': points}}.")
    points_by_name = {str(name): np.array(points, np.float32) for name, points in given.items()}
    for name, points in points_by_name.items():
        is_line = points.ndim == 2
        is_moving = points.ndim == 3 and len(points) == frame_count
        if not (is_line or is_moving) or points.shape[-1] != 2:
            raise ValueError(
                f"The plane's {name!r} has the shape {points.shape}. "
                f"It needs (n, 2) for a line, or ({frame_count}, n, 2) for points in each frame."
            )
    return points_by_name


def _axis_limits(points_by_name: dict[str, Any]) -> list[list[float]]:
    """[low, high] for each axis, so that every finite point is in view, with a small margin."""
    flat = [points.reshape(-1, 2) for points in points_by_name.values()]
    all_points = np.concatenate(flat).astype(float)
    finite = all_points[np.isfinite(all_points).all(axis=1)]
    if not len(finite):
        finite = np.zeros((1, 2))
    low, high = view_of(finite)
    margin = (high - low) / 25
    return np.transpose([low - margin, high + margin]).tolist()
